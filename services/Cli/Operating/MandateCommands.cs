namespace Mpi.Cli;

internal static class MandateCommands
{
    public static readonly Argument<Currency> Currency = CommandSyntax.Argument<Currency>(
        "CURRENCY",
        "GBP, USD or EUR."
    );
    public static readonly Argument<RiskCategory> Category = CommandSyntax.Argument<RiskCategory>(
        "CATEGORY",
        "LOW, MEDIUM or HIGH."
    );
    public static readonly Option<Quarter> From = CommandSyntax.Option<Quarter>(
        "--from",
        "The first quarter to which it applies.",
        required: true
    );
    public static readonly Option<string?> MandateOption = CommandSyntax.Option<string?>(
        "--mandate",
        "Only this mandate. Needs --currency."
    );
    public static readonly Option<Currency?> CurrencyOption = CommandSyntax.Option<Currency?>(
        "--currency",
        "The mandate's currency."
    );

    private static readonly Argument<string> Name = CommandSyntax.Argument<string>("MANDATE", "The mandate's name.");
    private static readonly Argument<Quarter> Quarter = CommandSyntax.Argument<Quarter>(
        "QUARTER",
        "A quarter such as 2025Q2."
    );
    private static readonly Argument<MandateForm> Form = CommandSyntax.Argument<MandateForm>(
        "FORM",
        "portfolios, fund, mps or composite."
    );
    private static readonly Argument<Source> Feeding = CommandSyntax.Argument<Source>(
        "SOURCE",
        "reported or valuations."
    );

    public static Command Create() =>
        new("mandate", "Records decisions about a mandate.")
        {
            About("move", "Moves it to another category. Earlier months stay where they were.", Category)
                .With(From)
                .Decides(DecisionSubmitter.Manager, call => new MandateMoved(
                    Named(call),
                    call.Get(Category),
                    call.Get(From)
                )),
            About("exclude", "Leaves it out of its index for a quarter.", Quarter)
                .Decides(DecisionSubmitter.Manager, call => new MandateExcluded(Named(call), call.Get(Quarter))),
            About("reinstate", "Lifts an exclusion.", Quarter)
                .Decides(DecisionSubmitter.Manager, call => new MandateReinstated(Named(call), call.Get(Quarter))),
            About(
                    "declare",
                    "Accepts the manager's own category in place of the measured one, before its first release.",
                    Category
                )
                .Decides(DecisionSubmitter.Manager, call => new CategoryDeclared(Named(call), call.Get(Category))),
            About("form", "Marks it as a fund, a managed portfolio service or a GIPS composite.", Form)
                .Notes(call => Task.FromResult<JournalPayload>(new FormDeclared(Named(call), call.Get(Form)))),
            About("source", "Says which source feeds it.", Feeding)
                .With(From)
                .Decides(DecisionSubmitter.Manager, call => new SourceDeclared(
                    Named(call),
                    call.Get(Feeding),
                    call.Get(From)
                )),
            Objective(),
        };

    public static Command Retract()
    {
        var from = CommandSyntax.Option<Month>("--from", "The first month.", required: true);
        var to = CommandSyntax.Option<Month?>("--to", "The last month. The default is the first.");
        var reference = CommandSyntax.Option<string?>("--reference", "Only this portfolio.");
        var source = CommandSyntax.Option<Source?>("--source", "Which kind of rows. The default is reported returns.");
        return new Command("retract", "Removes the rows of a portfolio or a mandate for some months.")
        {
            DecisionSubmitter.Manager,
            from,
            to,
            reference,
            MandateOption,
            CurrencyOption,
            source,
        }.Decides(DecisionSubmitter.Manager, call => new RowsRetracted(
            call.Get(from),
            call.Get(to) ?? call.Get(from),
            call.Get(reference),
            Optional(call),
            call.Get(source)
        ));
    }

    public static MandateKey? Optional(CommandContext call) =>
        (call.Get(MandateOption), call.Get(CurrencyOption)) switch
        {
            (null, null) => null,
            ({ } name, { } currency) => new MandateKey(name, currency),
            _ => throw new UsageException(
                "A mandate is known by its name and its currency. Give both --mandate and --currency."
            ),
        };

    private static Command Objective()
    {
        var series = CommandSyntax.Option<string?>(
            "--series",
            "The share class whose prices or incomes a yield or tracking objective uses."
        );
        var further = CommandSyntax.Option<bool>("--secondary", "It is not the primary objective.");
        return new Command(
            "objective",
            "Records its objective. The benchmark can be an index, such as \"MPI GBP MEDIUM\"."
        )
        {
            DecisionSubmitter.Manager,
            Name,
            Currency,
            series,
            further,
        }
            .With(ObjectiveOptions.All)
            .Decides(DecisionSubmitter.Manager, call => new ObjectiveSet(
                Named(call),
                ObjectiveOptions.Read(call, call.Get(series)),
                !call.Get(further)
            ));
    }

    private static Command About(string name, string description, Argument last) =>
        new(name, description) { DecisionSubmitter.Manager, Name, Currency, last };

    private static MandateKey Named(CommandContext call) => new(call.Get(Name), call.Get(Currency));
}
