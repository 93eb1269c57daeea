namespace Mpi.Cli;

/// <summary>
/// <c>mpi mandate</c> and <c>mpi retract</c>: decisions about one mandate, and the arguments that identify a mandate or
/// an index in other commands.
/// </summary>
internal static class MandateCommands
{
    public static readonly Argument<Currency> Currency = CommandSyntax.Argument<Currency>(
        "CURRENCY",
        "The currency: GBP, USD or EUR."
    );
    public static readonly Argument<RiskCategory> Category = CommandSyntax.Argument<RiskCategory>(
        "CATEGORY",
        "The risk category: LOW, MEDIUM or HIGH."
    );
    public static readonly Option<Quarter> From = CommandSyntax.Option<Quarter>(
        "--from",
        "The first quarter to which the change applies.",
        required: true
    );
    public static readonly Option<string?> MandateOption = CommandSyntax.Option<string?>(
        "--mandate",
        "Applies only to this mandate. Needs --currency."
    );
    public static readonly Option<Currency?> CurrencyOption = CommandSyntax.Option<Currency?>(
        "--currency",
        "The currency of the mandate that --mandate names."
    );

    private static readonly Argument<string> Name = CommandSyntax.Argument<string>("MANDATE", "The mandate's name.");
    private static readonly Argument<Quarter> Quarter = CommandSyntax.Argument<Quarter>(
        "QUARTER",
        "A quarter such as 2025Q2."
    );
    private static readonly Argument<MandateForm> Form = CommandSyntax.Argument<MandateForm>(
        "FORM",
        "The form: portfolios, fund, mps (managed portfolio service) or composite."
    );
    private static readonly Argument<Source> ReturnSource = CommandSyntax.Argument<Source>(
        "SOURCE",
        "The source of returns: reported or valuations."
    );

    public static Command Create() =>
        new("mandate", "Records decisions about a mandate.")
        {
            Move(),
            Exclude(),
            Reinstate(),
            Declare(),
            Rename(),
            SetForm(),
            SetSource(),
            Objective(),
        };

    public static Command Retract()
    {
        var from = CommandSyntax.Option<Month>("--from", "The first month to remove.", required: true);
        var to = CommandSyntax.Option<Month?>("--to", "The last month to remove. The default is the month in --from.");
        var reference = CommandSyntax.Option<string?>("--reference", "Removes only the rows of this portfolio.");
        var source = CommandSyntax.Option<Source?>(
            "--source",
            "The kind of rows to remove. The default is reported returns."
        );
        return new Command("retract", "Removes the rows of a portfolio or a mandate for a range of months.")
        {
            DecisionSubmitter.Manager,
            from,
            to,
            reference,
            MandateOption,
            CurrencyOption,
            source,
        }.RecordsDecision(DecisionSubmitter.Manager, context => new RowsRetracted(
            context.Get(from),
            context.Get(to) ?? context.Get(from),
            context.Get(reference),
            MandateFromOptions(context),
            context.Get(source)
        ));
    }

    /// <summary>The mandate that <c>--mandate</c> and <c>--currency</c> name, or null if neither was given.</summary>
    public static MandateKey? MandateFromOptions(CommandContext context) =>
        (context.Get(MandateOption), context.Get(CurrencyOption)) switch
        {
            (null, null) => null,
            ({ } name, { } currency) => new MandateKey(name, currency),
            _ => throw new UsageException(
                "A mandate is identified by its name and its currency. Give both --mandate and --currency."
            ),
        };

    private static Command Move() =>
        MandateCommand(
                "move",
                "Moves a mandate to another risk category. Earlier months keep their category.",
                Category
            )
            .WithOptions(From)
            .RecordsDecision(DecisionSubmitter.Manager, context => new MandateMoved(
                MandateFromArguments(context),
                context.Get(Category),
                context.Get(From)
            ));

    private static Command Exclude() =>
        MandateCommand("exclude", "Excludes a mandate from its index for one quarter.", Quarter)
            .RecordsDecision(DecisionSubmitter.Manager, context => new MandateExcluded(
                MandateFromArguments(context),
                context.Get(Quarter)
            ));

    private static Command Reinstate() =>
        MandateCommand("reinstate", "Cancels a mandate's exclusion for one quarter.", Quarter)
            .RecordsDecision(DecisionSubmitter.Manager, context => new MandateReinstated(
                MandateFromArguments(context),
                context.Get(Quarter)
            ));

    private static Command Declare() =>
        MandateCommand(
                "declare",
                "Uses the manager's declared risk category instead of the measured one, "
                    + "before the mandate's first release.",
                Category
            )
            .RecordsDecision(DecisionSubmitter.Manager, context => new CategoryDeclared(
                MandateFromArguments(context),
                context.Get(Category)
            ));

    private static Command Rename()
    {
        var newName = CommandSyntax.Argument<string>("NEW_NAME", "The name that the manager's files use from now on.");
        return MandateCommand(
                "rename",
                "Renames a mandate. It keeps its history, its place in the indices and all decisions about it.",
                newName
            )
            .RecordsDecision(DecisionSubmitter.Manager, context => new MandateRenamed(
                MandateFromArguments(context),
                context.Get(newName)
            ));
    }

    private static Command SetForm() =>
        MandateCommand(
                "form",
                "Records whether a mandate is a set of portfolios, a fund, "
                    + "a managed portfolio service or a GIPS composite.",
                Form
            )
            .RecordsNote(context => new FormDeclared(MandateFromArguments(context), context.Get(Form)));

    private static Command SetSource() =>
        MandateCommand(
                "source",
                "Chooses whether a mandate's returns are taken as reported or calculated from valuations.",
                ReturnSource
            )
            .WithOptions(From)
            .RecordsDecision(DecisionSubmitter.Manager, context => new SourceDeclared(
                MandateFromArguments(context),
                context.Get(ReturnSource),
                context.Get(From)
            ));

    private static Command Objective()
    {
        var series = CommandSyntax.Option<string?>(
            "--series",
            "The series of the share class whose prices or incomes a yield or tracking objective uses."
        );
        var secondary = CommandSyntax.Option<bool>(
            "--secondary",
            "Records a secondary objective instead of the primary one."
        );
        return new Command(
            "objective",
            "Records a mandate's objective. The benchmark can be an index, such as \"MPI GBP MEDIUM\"."
        )
        {
            DecisionSubmitter.Manager,
            Name,
            Currency,
            series,
            secondary,
        }
            .WithOptions(ObjectiveOptions.All)
            .RecordsDecision(DecisionSubmitter.Manager, context => new ObjectiveSet(
                MandateFromArguments(context),
                ObjectiveOptions.Read(context, context.Get(series)),
                !context.Get(secondary)
            ));
    }

    /// <summary>Creates a command whose arguments are MANAGER, MANDATE, CURRENCY and one more.</summary>
    private static Command MandateCommand(string name, string description, Argument last) =>
        new(name, description) { DecisionSubmitter.Manager, Name, Currency, last };

    private static MandateKey MandateFromArguments(CommandContext context) =>
        new(context.Get(Name), context.Get(Currency));
}
