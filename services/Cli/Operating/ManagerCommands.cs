using System.Text;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary><c>mpi manager</c>: maintains the register of investment managers.</summary>
internal static class ManagerCommands
{
    private static readonly Option<string[]> Keys = CommandSyntax.Option<string[]>(
        "--key",
        "An SSH public key for SFTP uploads, or the path of its file. Can be repeated."
    );
    private static readonly Option<string[]> Emails = CommandSyntax.Option<string[]>(
        "--email",
        "An email address for the manager's notices. Can be repeated."
    );
    private static readonly Option<string?> ZipPassword = CommandSyntax.Option<string?>(
        "--zip-password",
        "The password of the manager's encrypted ZIP files, or - to read it from standard input."
    );

    public static Command Create() =>
        new("manager", "Maintains the register of managers.")
        {
            Add(),
            List(),
            ChangeContact(),
            Strategy(),
            SetGrade(),
            Close(),
            Unit(),
            DrawCommand.Create(),
        };

    private static Command Add()
    {
        var code = CommandSyntax.Argument<string>(
            "CODE",
            "The code that the manager writes in the Manager column of its submissions."
        );
        var name = CommandSyntax.Option<string?>(
            "--name",
            "The manager's full name, which the Manager column may contain instead of the code."
        );
        var grade = CommandSyntax.Option<Grade>("--grade", "The manager's data quality grade. The default is A.");
        var unit = CommandSyntax.Option<ReturnUnit?>(
            "--unit",
            "The unit of returns that have no % sign. The default is to infer it from the manager's first file."
        );
        var command = new Command("add", "Registers a manager, and creates its SFTP drop folder.")
        {
            code,
            name,
            grade,
            unit,
            Keys,
            Emails,
            ZipPassword,
        };
        return command.WithPortalAction(async context =>
        {
            var manager = new ManagerRegistered(
                context.Get(name) ?? context.Get(code),
                context.Get(grade),
                context.Get(unit)
            );
            var request = new NewManager(context.Get(code), manager, ReadContact(context));
            var recorded = await context.Portal.PostAsync<Recorded>("managers", request);
            return await DecisionSubmitter.ShowOutcomeAsync(context, recorded);
        });
    }

    private static Command List() => new Command("list", "Lists the registered managers.").WithPortalAction(ListAsync);

    private static async Task<int> ListAsync(CommandContext context)
    {
        var list = await context.Portal.GetAsync<ManagerList>("managers?profiles=false");
        var currentQuarter = Month.Of(BusinessDays.LondonDate(DateTimeOffset.UtcNow)).Quarter;
        var sheet = Sheet.Of(
            list.Managers,
            ("manager", manager => manager.Register.Code),
            ("name", manager => manager.Register.Name),
            ("grade", manager => manager.Register.GradeIn(currentQuarter)),
            ("unit", manager => manager.Register.Unit),
            ("strategies", manager =>
                manager.Register.Strategies.ConvertAll(strategy => $"{strategy.Name} ({strategy.Currency})")
            ),
            ("closed_portfolios", manager => manager.Register.LastMonths().Count),
            ("emails", manager => manager.Emails),
            ("zip_password", manager => manager.HasZipPassword),
            ("keys", manager => manager.Keys)
        );
        return context.WriteResult(sheet);
    }

    private static Command ChangeContact()
    {
        var noKeys = CommandSyntax.Option<bool>("--no-keys", "Removes all of the manager's SSH keys.");
        var command = new Command(
            "contact",
            "Replaces a manager's SSH keys, email addresses or ZIP password. "
                + "Anything that is not given stays unchanged."
        )
        {
            DecisionSubmitter.Manager,
            Keys,
            noKeys,
            Emails,
            ZipPassword,
        };
        return command.WithPortalAction(context => ChangeContactAsync(context, removeKeys: context.Get(noKeys)));
    }

    private static async Task<int> ChangeContactAsync(CommandContext context, bool removeKeys)
    {
        var contact = ReadContact(context);
        if (removeKeys && contact.PublicKeys is not null)
            throw new UsageException("Give --key or --no-keys, not both.");

        if (removeKeys)
            contact = contact with { PublicKeys = [] };
        if (contact == new Contact())
            throw new UsageException("Give --key, --no-keys, --email or --zip-password.");

        var route = PortalClient.Route("contacts", ("manager", context.Get(DecisionSubmitter.Manager)));
        await context.Portal.PostAsync<Done>(route, contact);
        context.WriteStatus("Changed.");
        return Tool.ExitSuccess;
    }

    private static Command Strategy()
    {
        var name = CommandSyntax.Argument<string>(
            "STRATEGY",
            "The strategy's name. An existing strategy with this name is replaced."
        );
        var mandates = CommandSyntax.Option<string[]>(
            "--mandate",
            "A mandate that belongs to the strategy. Can be repeated.",
            required: true
        );
        var grounds = CommandSyntax.Option<ExclusionGround[]?>(
            "--excludes",
            "A reason for which portfolios are excluded. Can be repeated."
        );
        var minimumSize = CommandSyntax.Option<double?>(
            "--minimum-size",
            "The value below which portfolios are excluded."
        );
        var eligible = CommandSyntax.Option<int?>(
            "--eligible",
            "The number of eligible portfolios. A grade B sample must include 20% of them."
        );
        var command = new Command(
            "strategy",
            "Defines a strategy: a group of a manager's mandates in one currency, "
                + "with rules for which portfolios are eligible."
        )
        {
            DecisionSubmitter.Manager,
            name,
            MandateCommands.Currency,
            mandates,
            grounds,
            minimumSize,
            eligible,
        };
        return command.RecordsNote(context =>
        {
            if (context.Get(minimumSize) is { } size && !double.IsFinite(size))
                throw new UsageException("Give the size as a number.");

            return new StrategyDeclared(
                context.Get(name),
                context.Get(MandateCommands.Currency),
                [.. context.Get(mandates)]
            )
            {
                ExclusionGrounds = [.. context.Get(grounds) ?? []],
                MinimumSize = context.Get(minimumSize),
                EligiblePortfolios = context.Get(eligible),
            };
        });
    }

    private static Command SetGrade()
    {
        var grade = CommandSyntax.Argument<Grade>(
            "GRADE",
            "The grade: A, B or C. Grade C data is never included in an index."
        );
        var command = new Command(
            "grade",
            "Records the audited data quality grade of a manager, or of one of its mandates."
        )
        {
            DecisionSubmitter.Manager,
            grade,
            MandateCommands.From,
            MandateCommands.MandateOption,
            MandateCommands.CurrencyOption,
        };
        return command.RecordsDecision(DecisionSubmitter.Manager, context => new GradeAudited(
            context.Get(grade),
            context.Get(MandateCommands.From),
            MandateCommands.MandateFromOptions(context)
        ));
    }

    private static Command Close()
    {
        var references = CommandSyntax.Argument<string[]>("REFERENCE", "The references of the closed portfolios.");
        var lastMonth = CommandSyntax.Option<Month>(
            "--last-month",
            "The last month for which the portfolios have a return.",
            required: true
        );
        var reason = CommandSyntax.Option<string?>("--reason", "An optional note, which is recorded in the journal.");
        var command = new Command("close", "Records that portfolios have closed. Their past returns are kept.")
        {
            DecisionSubmitter.Manager,
            references,
            lastMonth,
            reason,
        };
        return command.WithPortalAction(context =>
            CloseAsync(
                context,
                new PortfoliosClosed([.. context.Get(references)], context.Get(lastMonth)),
                context.Get(reason)
            )
        );
    }

    private static async Task<int> CloseAsync(CommandContext context, PortfoliosClosed closure, string? reason)
    {
        var decision = new NewDecision(closure, context.Get(DecisionSubmitter.Manager), reason);
        var recorded = await context.Portal.PostAsync<Recorded>("journal", decision);
        if (await context.Portal.IsStaffAsync())
            return await DecisionSubmitter.ShowOutcomeAsync(context, recorded);

        // The full outcome comes from the drafts, which a manager's users are not allowed to read.
        var entry = (await context.WaitUntilDraftedAsync(context.Portal, recorded))[0].Entry;
        return context.WriteResult(
            Sheet.Record(("entry", entry.Number), ("manager", entry.Manager), ("recorded", closure.Describe()))
        );
    }

    private static Command Unit()
    {
        var unit = CommandSyntax.Argument<ReturnUnit>("UNIT", "The unit: fraction (0.01 is 1%) or percent (1 is 1%).");
        var command = new Command(
            "unit",
            "Sets the unit of returns that have no % sign in a manager's future submissions."
        )
        {
            DecisionSubmitter.Manager,
            unit,
        };
        return command.RecordsDecision(DecisionSubmitter.Manager, context => new UnitRecorded(context.Get(unit)));
    }

    /// <summary>Reads the contact options. A null value means that the option was not given.</summary>
    private static Contact ReadContact(CommandContext context)
    {
        ImmutableList<string>? publicKeys = context.Get(Keys) is [_, ..] keys ? [.. keys.Select(ReadPublicKey)] : null;
        ImmutableList<string>? addresses = context.Get(Emails) is [_, ..] emails ? [.. emails] : null;
        var password = context.Get(ZipPassword);
        if (password is "-")
            password = Console.ReadLine() ?? "";

        return new Contact(publicKeys, addresses, password);
    }

    /// <summary>
    /// Reads a key from the argument itself or from the file that it names. The key is checked here as well as on the
    /// server, so that a private key given by mistake never leaves this machine.
    /// </summary>
    private static string ReadPublicKey(string keyOrPath)
    {
        var isKeyText = keyOrPath.Contains(' ') && !File.Exists(keyOrPath);
        var key = isKeyText ? keyOrPath : Encoding.UTF8.GetString(LocalFile.Read(keyOrPath));
        return Ingestion.Host.AuthorizedKeys.Check(key) is { } error ? throw new RefusedException(error) : key;
    }
}
