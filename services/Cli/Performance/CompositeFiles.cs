using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>The tables in which composites are defined and portfolios described.</summary>
internal static class CompositeFiles
{
    private static readonly Column From = new("From", ColumnKind.MonthEnd);
    private static readonly Column Objective = Text("Objective"),
        Style = Text("Style"),
        Model = Text("Model");
    private static readonly Column Manager = Text("Portfolio Manager"),
        Simulated = Text("Simulated");

    public static ImmutableList<CompositeDefinition> Definitions(CommandContext call, string path)
    {
        Column name = new("Composite", ColumnKind.Text, Required: true),
            currency = new("Currency", ColumnKind.Text, Required: true);
        Column method = Text("Method"),
            benchmark = Text("Benchmark"),
            within = Text("Within"),
            mandate = Text("Mandate");
        Column size = Number("Minimum Size"),
            flow = Number("Significant Flow"),
            free = Text("Admits Non Fee Paying");
        Column targetAbove = Number("Target Above"),
            targetUpTo = Number("Target Up To"),
            constrained = Text("Hedge Constrained");
        Column hedgeAbove = Number("Hedge Above"),
            hedgeUpTo = Number("Hedge Up To");
        Column subtracts = Text("Subtracts Before 2020"),
            closed = Text("Closed");
        Column[] columns =
        [
            name,
            currency,
            From,
            method,
            benchmark,
            within,
            mandate,
            Objective,
            Style,
            Manager,
            Model,
            size,
            flow,
            free,
            Simulated,
            targetAbove,
            targetUpTo,
            constrained,
            hedgeAbove,
            hedgeUpTo,
            subtracts,
            closed,
        ];
        return [.. RecordsFile.Read(call, path, columns, row => new CompositeDefinition(
                row.Text(name)!,
                row.Word<Currency>(currency) ?? default,
                MonthIn(row)
            )
            {
                Weighting = row.Word<Weighting>(method) ?? Weighting.BeginValue,
                Benchmark = row.Text(benchmark),
                Within = row.Text(within),
                Mandate = row.Text(mandate),
                Objective = row.Text(Objective),
                Style = row.Text(Style),
                PortfolioManager = row.Text(Manager),
                Model = row.Text(Model),
                MinimumSize = row.Number(size),
                SignificantFlow = row.Rate(flow),
                AdmitsNonFeePaying = row.Truth(free) ?? false,
                Simulated = row.Truth(Simulated) ?? false,
                TargetReturn = BandOf(row.Rate(targetAbove), row.Rate(targetUpTo)),
                HedgeConstrained = row.Truth(constrained),
                HedgeLimit = BandOf(row.Rate(hedgeAbove), row.Rate(hedgeUpTo)),
                SubtractsBefore2020 = row.Truth(subtracts) ?? false,
                Closed = row.Truth(closed) ?? false,
            })];
    }

    public static ImmutableList<Profile> Profiles(CommandContext call, string path)
    {
        var reference = AppendixA.Reference with { Required = true };
        Column discretionary = Text("Discretionary"),
            feePaying = Text("Fee Paying");
        Column carveOut = Text("Carve Out"),
            ownCash = Text("Own Cash"),
            parent = Text("Parent");
        Column target = Number("Target Return"),
            hedge = Number("Hedge Limit");
        Column[] columns =
        [
            reference,
            From,
            Objective,
            Style,
            Manager,
            Model,
            discretionary,
            feePaying,
            Simulated,
            carveOut,
            ownCash,
            parent,
            target,
            hedge,
        ];
        return [.. RecordsFile.Read(call, path, columns, row => new Profile(row.Text(reference)!, MonthIn(row))
            {
                Objective = row.Text(Objective),
                Style = row.Text(Style),
                PortfolioManager = row.Text(Manager),
                Model = row.Text(Model),
                Discretionary = row.Truth(discretionary) ?? true,
                FeePaying = row.Truth(feePaying) ?? true,
                Simulated = row.Truth(Simulated) ?? false,
                CarveOut = row.Truth(carveOut) ?? false,
                OwnCash = row.Truth(ownCash) ?? false,
                Parent = row.Text(parent),
                TargetReturn = row.Rate(target),
                HedgeLimit = row.Rate(hedge),
            })];
    }

    private static Column Text(string name) => new(name, ColumnKind.Text);

    private static Column Number(string name) => new(name, ColumnKind.Number);

    private static Month? MonthIn(RecordsFile row) => row.Date(From) is { } date ? Month.Of(date) : null;

    private static Band? BandOf(double? above, double? upTo) =>
        above is null && upTo is null ? null : new Band(above, upTo);
}
