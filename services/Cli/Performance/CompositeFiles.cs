using Mpi.FileReading;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>
/// Reads the tables of composite definitions and portfolio profiles (docs/composites.md, "Membership").
/// </summary>
internal static class CompositeFiles
{
    // Columns of both tables.
    private static readonly Column From = new("From", ColumnKind.MonthEnd);
    private static readonly Column Objective = new("Objective", ColumnKind.Text);
    private static readonly Column Style = new("Style", ColumnKind.Text);
    private static readonly Column Model = new("Model", ColumnKind.Text);
    private static readonly Column PortfolioManager = new("Portfolio Manager", ColumnKind.Text);
    private static readonly Column Simulated = new("Simulated", ColumnKind.Text);

    // Columns of the definitions table.
    private static readonly Column CompositeName = new("Composite", ColumnKind.Text, Required: true);
    private static readonly Column CompositeCurrency = new("Currency", ColumnKind.Text, Required: true);
    private static readonly Column Method = new("Method", ColumnKind.Text);
    private static readonly Column Benchmark = new("Benchmark", ColumnKind.Text);
    private static readonly Column Within = new("Within", ColumnKind.Text);
    private static readonly Column Mandate = new("Mandate", ColumnKind.Text);
    private static readonly Column MinimumSize = new("Minimum Size", ColumnKind.Number);
    private static readonly Column SignificantFlow = new("Significant Flow", ColumnKind.Number);
    private static readonly Column AdmitsNonFeePaying = new("Admits Non Fee Paying", ColumnKind.Text);
    private static readonly Column TargetAbove = new("Target Above", ColumnKind.Number);
    private static readonly Column TargetUpTo = new("Target Up To", ColumnKind.Number);
    private static readonly Column HedgeConstrained = new("Hedge Constrained", ColumnKind.Text);
    private static readonly Column HedgeAbove = new("Hedge Above", ColumnKind.Number);
    private static readonly Column HedgeUpTo = new("Hedge Up To", ColumnKind.Number);
    private static readonly Column SubtractsBefore2020 = new("Subtracts Before 2020", ColumnKind.Text);
    private static readonly Column Closed = new("Closed", ColumnKind.Text);

    // Columns of the profiles table.
    private static readonly Column Reference = ReturnColumns.Reference with { Required = true };
    private static readonly Column Discretionary = new("Discretionary", ColumnKind.Text);
    private static readonly Column FeePaying = new("Fee Paying", ColumnKind.Text);
    private static readonly Column CarveOut = new("Carve Out", ColumnKind.Text);
    private static readonly Column OwnCash = new("Own Cash", ColumnKind.Text);
    private static readonly Column Parent = new("Parent", ColumnKind.Text);
    private static readonly Column TargetReturn = new("Target Return", ColumnKind.Number);
    private static readonly Column HedgeLimit = new("Hedge Limit", ColumnKind.Number);

    private static readonly Column[] DefinitionColumns =
    [
        CompositeName,
        CompositeCurrency,
        From,
        Method,
        Benchmark,
        Within,
        Mandate,
        Objective,
        Style,
        PortfolioManager,
        Model,
        MinimumSize,
        SignificantFlow,
        AdmitsNonFeePaying,
        Simulated,
        TargetAbove,
        TargetUpTo,
        HedgeConstrained,
        HedgeAbove,
        HedgeUpTo,
        SubtractsBefore2020,
        Closed,
    ];

    private static readonly Column[] ProfileColumns =
    [
        Reference,
        From,
        Objective,
        Style,
        PortfolioManager,
        Model,
        Discretionary,
        FeePaying,
        Simulated,
        CarveOut,
        OwnCash,
        Parent,
        TargetReturn,
        HedgeLimit,
    ];

    public static ImmutableList<CompositeDefinition> ReadDefinitions(CommandContext context, string path) =>
        [.. RecordCursor.Read(context, path, DefinitionColumns, ReadDefinition)];

    public static ImmutableList<Profile> ReadProfiles(CommandContext context, string path) =>
        [.. RecordCursor.Read(context, path, ProfileColumns, ReadProfile)];

    private static CompositeDefinition ReadDefinition(RecordCursor row) =>
        new(row.Text(CompositeName)!, row.Choice<Currency>(CompositeCurrency) ?? default, FirstMonth(row))
        {
            Weighting = row.Choice<Weighting>(Method) ?? Weighting.BeginValue,
            Benchmark = row.Text(Benchmark),
            Within = row.Text(Within),
            Mandate = row.Text(Mandate),
            Objective = row.Text(Objective),
            Style = row.Text(Style),
            PortfolioManager = row.Text(PortfolioManager),
            Model = row.Text(Model),
            MinimumSize = row.Number(MinimumSize),
            SignificantFlow = row.Rate(SignificantFlow),
            AdmitsNonFeePaying = row.Boolean(AdmitsNonFeePaying) ?? false,
            Simulated = row.Boolean(Simulated) ?? false,
            TargetReturn = BandOf(row.Rate(TargetAbove), row.Rate(TargetUpTo)),
            HedgeConstrained = row.Boolean(HedgeConstrained),
            HedgeLimit = BandOf(row.Rate(HedgeAbove), row.Rate(HedgeUpTo)),
            SubtractsBefore2020 = row.Boolean(SubtractsBefore2020) ?? false,
            Closed = row.Boolean(Closed) ?? false,
        };

    private static Profile ReadProfile(RecordCursor row) =>
        new(row.Text(Reference)!, FirstMonth(row))
        {
            Objective = row.Text(Objective),
            Style = row.Text(Style),
            PortfolioManager = row.Text(PortfolioManager),
            Model = row.Text(Model),
            Discretionary = row.Boolean(Discretionary) ?? true,
            FeePaying = row.Boolean(FeePaying) ?? true,
            Simulated = row.Boolean(Simulated) ?? false,
            CarveOut = row.Boolean(CarveOut) ?? false,
            OwnCash = row.Boolean(OwnCash) ?? false,
            Parent = row.Text(Parent),
            TargetReturn = row.Rate(TargetReturn),
            HedgeLimit = row.Rate(HedgeLimit),
        };

    private static Month? FirstMonth(RecordCursor row) => row.Date(From) is { } date ? Month.Of(date) : null;

    private static Band? BandOf(double? above, double? upTo) =>
        above is null && upTo is null ? null : new Band(above, upTo);
}
