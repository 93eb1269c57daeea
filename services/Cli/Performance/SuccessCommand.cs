using Mpi.FileWriting;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Risk.Domain;

namespace Mpi.Cli;

/// <summary><c>mpi success</c>: how often a strategy met its objective (docs/success-rates.md).</summary>
internal static class SuccessCommand
{
    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>(
        "FILE",
        "A table of monthly returns. A tracking objective needs daily total return levels instead, "
            + "and a yield objective needs rows of Date, Series, Close and Dividend."
    );
    private static readonly Option<string?> SeriesName = CommandSyntax.Option<string?>(
        "--column",
        "The name of the strategy's series in the file."
    );
    private static readonly Option<string?> ShareClassesFile = CommandSyntax.Option<string?>(
        "--share-classes",
        "A table of share classes from which the series is chosen, as by `mpi share-class`."
    );

    public static Command Create() =>
        new Command("success", "Calculates how often a strategy met its objective. Needs no server.")
        {
            InputFile,
            SeriesName,
            ShareClassesFile,
            ShareClassCommand.FixedIncome,
            ReadingOptions.Unit,
            ReadingOptions.Levels,
            ReadingOptions.DateOrder,
            LocalFile.PasswordOption,
        }
            .WithOptions(ObjectiveOptions.All)
            .WithAction(Run);

    private static int Run(CommandContext context)
    {
        var path = context.Get(InputFile);
        var name = ChooseSeries(context);
        var objective = ObjectiveOptions.Read(context, name);
        var (returns, references) = objective.IsMonthly
            ? ReadMonthlyReturns(context, path, objective)
            : (new ReturnSeries([]), ReadPricesOrIncomes(context, path, objective));
        if (references.Series.Count > 0 || !objective.IsMonthly)
            RequireSeries(references, objective);

        var rate = ObjectiveEvaluator.Evaluate(objective, returns, new MarketData(_ => references, () => null));
        context.Report(path, rate.Findings ?? []);
        var fields = ObjectiveOptions.Columns.Select(column => (column.Name, column.Value(rate)));
        return context.ShowWithFindings(Sheet.Record([("series", name), .. fields]));
    }

    private static string ChooseSeries(CommandContext context) =>
        (context.Get(SeriesName), context.Get(ShareClassesFile)) switch
        {
            ({ } name, null) => name,
            (null, { } path) => ShareClassCommand.Choose(context, path).Name,
            _ => throw new UsageException("Name the series with --column, or have it chosen with --share-classes."),
        };

    private static (ReturnSeries Returns, ReferenceTable References) ReadMonthlyReturns(
        CommandContext context,
        string path,
        Objective objective
    )
    {
        string[] benchmarks = objective.NeedsBenchmark
            ? [.. new[] { objective.Benchmark, objective.StandIn }.OfType<string>()]
            : [];

        // When there is both a benchmark and a stand-in, the file may lack either one.
        string[] required = benchmarks.Length == 1 ? [objective.Series!, .. benchmarks] : [objective.Series!];
        var seriesByName = context.ReadReturns(path, required, optional: benchmarks, DateOnly.MaxValue);
        var references = new ReferenceTable();
        foreach (var (name, series) in seriesByName)
        {
            foreach (var month in series.Months)
                references.Set(name, month.Month.LastDay, month.Return);
        }

        return (seriesByName[objective.Series!], references);
    }

    private static ReferenceTable ReadPricesOrIncomes(CommandContext context, string path, Objective objective)
    {
        var kind = objective.Type == ObjectiveType.Track ? ReferenceKind.Prices : ReferenceKind.Incomes;
        string?[] used = [objective.Series, objective.Benchmark, objective.StandIn];
        var loader = new StandaloneFileLoader(context);
        return loader.LoadReferenceData(path, kind, series => used.Contains(series, Names.Comparer));
    }

    private static void RequireSeries(ReferenceTable references, Objective objective)
    {
        if (!Has(objective.Series) && !objective.IsMonthly)
            throw new RefusedException($"The file has no series called {objective.Series}.");
        if (objective.NeedsBenchmark && !Has(objective.Benchmark) && !Has(objective.StandIn))
            throw new RefusedException($"The file has no series called {objective.Benchmark}.");

        bool Has(string? name) =>
            name is not null
            && (
                references.Series.ContainsKey(name)
                || references.Series.ContainsKey(ReferenceTable.IncomeNames(name).Close)
            );
    }
}
