using System.Security.Cryptography;
using System.Text;
using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.SeriesFiles;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

internal static class ManagerCommands
{
    private static readonly Option<string[]> Keys = CommandSyntax.Option<string[]>(
        "--key",
        "An SSH public key, or its file. May be repeated."
    );
    private static readonly Option<string[]> Emails = CommandSyntax.Option<string[]>(
        "--email",
        "Where notices go. May be repeated."
    );
    private static readonly Option<string?> ZipPassword = CommandSyntax.Option<string?>(
        "--zip-password",
        "The password of its ZIPs, or - to read it from standard input."
    );

    public static Command Create() =>
        new("manager", "Keeps the register of managers.")
        {
            Add(),
            List(),
            ChangeContact(),
            Strategy(),
            Audit(),
            Close(),
            Unit(),
            Draw(),
        };

    private static Command Add()
    {
        var code = CommandSyntax.Argument<string>("CODE", "What the manager writes in the Manager column.");
        var name = CommandSyntax.Option<string?>("--name", "Its full name, which the Manager column may hold instead.");
        var grade = CommandSyntax.Option<Grade>("--grade", "Its data quality. The default is A.");
        var unit = CommandSyntax.Option<ReturnUnit?>(
            "--unit",
            "What its bare returns mean. The default is to infer it from its first file."
        );
        return new Command("add", "Registers a manager, and gives it a folder in the drop.")
        {
            code,
            name,
            grade,
            unit,
            Keys,
            Emails,
            ZipPassword,
        }.Online(async call =>
        {
            var manager = new ManagerRegistered(call.Get(name) ?? call.Get(code), call.Get(grade), call.Get(unit));
            var request = new NewManager(call.Get(code), manager, ContactIn(call));
            return await DecisionSubmitter.ConcludeAsync(
                call,
                await call.Portal.PostAsync<Recorded>("managers", request)
            );
        });
    }

    private static Command List() =>
        new Command("list", "Lists the managers.").Online(async call =>
            call.Show(
                Sheet.Of(
                    (await call.Portal.GetAsync<ManagerList>("managers")).Managers,
                    ("manager", manager => manager.Register.Code),
                    ("name", manager => manager.Register.Name),
                    ("grade", manager =>
                        manager.Register.GradeIn(Month.Of(BusinessDays.DayOf(DateTimeOffset.UtcNow)).Quarter)
                    ),
                    ("unit", manager => manager.Register.Unit),
                    ("strategies", manager =>
                        manager.Register.Strategies.ConvertAll(strategy => $"{strategy.Name} ({strategy.Currency})")
                    ),
                    ("closed_portfolios", manager => manager.Register.LastMonths().Count),
                    ("emails", manager => manager.Emails),
                    ("zip_password", manager => manager.HasZipPassword),
                    ("keys", manager => manager.Keys)
                )
            )
        );

    private static Command ChangeContact()
    {
        var noKeys = CommandSyntax.Option<bool>("--no-keys", "Withdraws all its keys.");
        return new Command("contact", "Replaces a manager's keys, addresses or ZIP password. What is not given stays.")
        {
            DecisionSubmitter.Manager,
            Keys,
            noKeys,
            Emails,
            ZipPassword,
        }.Online(async call =>
        {
            var contact = call.Get(noKeys) ? ContactIn(call) with { PublicKeys = [] } : ContactIn(call);
            if (contact == new Contact())
                throw new UsageException("Give --key, --no-keys, --email or --zip-password.");

            await call.Portal.PostAsync<Done>(
                PortalClient.Route("contacts", ("manager", call.Get(DecisionSubmitter.Manager))),
                contact
            );
            call.Say("Changed.");
            return Tool.Done;
        });
    }

    private static Command Strategy()
    {
        var name = CommandSyntax.Argument<string>("STRATEGY", "Its name. Declaring it again replaces it.");
        var mandates = CommandSyntax.Option<string[]>(
            "--mandate",
            "One of its mandates. May be repeated.",
            required: true
        );
        var grounds = CommandSyntax.Option<ExclusionGround[]?>(
            "--excludes",
            "A ground on which portfolios are left out. May be repeated."
        );
        var size = CommandSyntax.Option<double?>("--minimum-size", "The value under which portfolios are left out.");
        var eligible = CommandSyntax.Option<int?>(
            "--eligible",
            "How many portfolios are eligible. A grade B sample needs 20% of them."
        );
        return new Command(
            "strategy",
            "Declares a group of a manager's mandates in one currency, and who is eligible for it."
        )
        {
            DecisionSubmitter.Manager,
            name,
            MandateCommands.Currency,
            mandates,
            grounds,
            size,
            eligible,
        }.Notes(call =>
            Task.FromResult<JournalPayload>(
                new StrategyDeclared(call.Get(name), call.Get(MandateCommands.Currency), [.. call.Get(mandates)])
                {
                    ExclusionGrounds = [.. call.Get(grounds) ?? []],
                    MinimumSize =
                        call.Get(size) is var least && double.IsFinite(least ?? 0)
                            ? least
                            : throw new UsageException("Give the size as a number."),
                    EligiblePortfolios = call.Get(eligible),
                }
            )
        );
    }

    private static Command Audit()
    {
        var grade = CommandSyntax.Argument<Grade>("GRADE", "A, B or C. Grade C never enters an index.");
        return new Command("grade", "Records an audit of a manager's data quality, or of one mandate's.")
        {
            DecisionSubmitter.Manager,
            grade,
            MandateCommands.From,
            MandateCommands.MandateOption,
            MandateCommands.CurrencyOption,
        }.Decides(DecisionSubmitter.Manager, call => new GradeAudited(
            call.Get(grade),
            call.Get(MandateCommands.From),
            MandateCommands.Optional(call)
        ));
    }

    private static Command Close()
    {
        var references = CommandSyntax.Argument<string[]>("REFERENCE", "The portfolios.");
        var last = CommandSyntax.Option<Month>(
            "--last-month",
            "The last month for which they have a return.",
            required: true
        );
        var remark = CommandSyntax.Option<string?>("--reason", "A remark for the record.");
        return new Command("close", "Records that portfolios have closed. They keep their months.")
        {
            DecisionSubmitter.Manager,
            references,
            last,
            remark,
        }.Online(async call =>
        {
            var closure = new PortfoliosClosed([.. call.Get(references)], call.Get(last));
            var recorded = await call.Portal.PostAsync<Recorded>(
                "journal",
                new NewDecision(closure, call.Get(DecisionSubmitter.Manager), call.Get(remark))
            );
            if (await call.Portal.IsStaffAsync())
                return await DecisionSubmitter.ConcludeAsync(call, recorded);

            // The usual conclusion reads the drafts, which a manager's people may not.
            var entry = (await call.DraftedAsync(call.Portal, recorded))[0].Entry;
            return call.Show(
                Sheet.Record(("entry", entry.Number), ("manager", entry.Manager), ("recorded", closure.Describe()))
            );
        });
    }

    private static Command Unit()
    {
        var unit = CommandSyntax.Argument<ReturnUnit>("UNIT", "fraction (0.01 is 1%) or percent (1 is 1%).");
        return new Command("unit", "Records what a manager's bare returns mean from now on.")
        {
            DecisionSubmitter.Manager,
            unit,
        }.Decides(DecisionSubmitter.Manager, call => new UnitRecorded(call.Get(unit)));
    }

    private static Command Draw()
    {
        var purpose = CommandSyntax.Argument<DrawPurpose>("PURPOSE", "audit, or replacement for a grade B sample.");
        var count = CommandSyntax.Option<int>("--count", "How many to draw.", required: true);
        var list = CommandSyntax.Option<string?>(
            "--from",
            "A table of eligible portfolios, with a Reference column. A replacement needs it."
        );
        var seed = CommandSyntax.Option<string?>("--seed", "The default is a random one. Either way it is recorded.");
        return new Command("draw", "Draws portfolios at random, on the record.")
        {
            DecisionSubmitter.Manager,
            purpose,
            count,
            list,
            seed,
        }.Notes(async call =>
        {
            var population = await PopulationAsync(call, call.Get(purpose), call.Get(list));
            if (call.Get(count) < 1 || call.Get(count) > population.Count)
                throw new RefusedException(
                    $"There are {population.Count:N0} portfolios to draw from. Give a count from 1 to that."
                );

            var chosen = call.Get(seed) ?? RandomNumberGenerator.GetHexString(16, lowercase: true);
            return new PortfoliosDrawn(
                call.Get(purpose),
                chosen,
                population,
                RandomDraw.From(population, call.Get(count), chosen)
            );
        });
    }

    /// <summary>An audit draws from the open portfolios, and a replacement from the eligible ones that have never been sent.</summary>
    private static async Task<ImmutableList<string>> PopulationAsync(
        CommandContext call,
        DrawPurpose purpose,
        string? list
    )
    {
        var register = (await call.Portal.GetAsync<ManagerList>("managers"))
            .Managers.Select(manager => manager.Register)
            .FirstOrDefault(manager => manager.IsCalled(call.Get(DecisionSubmitter.Manager)))
            ?? throw new RefusedException(JournalEntryRules.UnknownManager(call.Get(DecisionSubmitter.Manager)));
        var latest = (await call.Portal.JournalAsync()).FindLast(record =>
            record.Entry.Manager == register.Code && record.Contribution is not null
        );
        var blobs = call.Portal.Blobs;
        var sent = latest is null
            ? []
            : blobs.Load(latest.Contribution!.History).Portfolios(blobs).Select(known => known.Reference);
        var eligible =
            list is not null ? ReferencesIn(call, list)
            : purpose == DrawPurpose.Audit ? sent.Where(reference => !SummarySeries.Is(reference))
            : throw new UsageException(
                "A replacement is drawn from the manager's list of eligible portfolios. Give it with --from."
            );
        var barred = register
            .LastMonths()
            .Keys.Concat(purpose == DrawPurpose.Audit ? [] : sent.Concat(register.Replacements));
        return [.. eligible.Except(barred, Names.Comparer).Order(Names.Comparer)];
    }

    private static IReadOnlyList<string> ReferencesIn(CommandContext call, string path)
    {
        var column = AppendixA.Reference with { Required = true };
        var table = TableReader.Read(new MemoryStream(LocalFile.Read(path)), new TableLayout([column]));
        call.Accept(path, TableFindings.Errors(table));
        return table.Text(column)!.Values;
    }

    private static Contact ContactIn(CommandContext call) =>
        new(
            call.Get(Keys) is [_, ..] keys ? [.. keys.Select(KeyIn)] : null,
            call.Get(Emails) is [_, ..] emails ? [.. emails] : null,
            call.Get(ZipPassword) is "-" ? Console.ReadLine() ?? "" : call.Get(ZipPassword)
        );

    /// <remarks>Checked here too, so that a private key given by mistake never leaves the machine.</remarks>
    private static string KeyIn(string keyOrPath)
    {
        var key =
            keyOrPath.Contains(' ') && !File.Exists(keyOrPath)
                ? keyOrPath
                : Encoding.UTF8.GetString(LocalFile.Read(keyOrPath));
        return Ingestion.Host.AuthorizedKeys.Check(key) is { } fault ? throw new RefusedException(fault) : key;
    }
}
