namespace Mpi.Bench;

/// <summary>Times <c>mpi calc</c> and DuckDB alternately on the same files, each from process start to exit.</summary>
internal sealed class CalcBenchmark(ResultsTable results)
{
    private const int Runs = 5;

    /// <returns>The median time of <c>mpi calc</c>, in seconds.</returns>
    public async Task<double> RunAsync(SyntheticUniverse universe, string folder, double allowance)
    {
        var runs = new List<(ProcessRun Calc, ProcessRun DuckDb)>();
        for (var run = 0; run < Runs; run++)
        {
            runs.Add(
                (
                    await ProcessRun.MpiAsync("calc", folder, "--format", "csv"),
                    await ProcessRun.RunAsync(typeof(DuckDb).Assembly.Location, nameof(DuckDb), folder)
                )
            );
        }

        var (calc, duckDb) = (
            ProcessRun.Median(runs.Select(run => run.Calc.Seconds)),
            ProcessRun.Median(runs.Select(run => run.DuckDb.Seconds))
        );
        results.Add($"DuckDB, {universe.Name}", duckDb, "s");
        results.AddWithLimit($"`calc`, {universe.Name}", calc, allowance * duckDb, "s");
        results.AddWithLimit(
            $"`calc`'s memory, {universe.Name}",
            runs.Max(run => run.Calc.PeakBytes) / 1e6,
            1000,
            "MB"
        );
        EnsureSameReturns(runs[0].Calc.Output, runs[0].DuckDb.Output);
        return calc;
    }

    /// <summary>Compares the returns to twelve decimal places, the precision at which they are published.</summary>
    private static void EnsureSameReturns(string calc, string duckDb)
    {
        var (left, right) = (Returns(calc), Returns(duckDb));
        if (
            left.Count == 0
            || left.Count != right.Count
            || left.Any(month => !(Math.Abs(month.Value - right.GetValueOrDefault(month.Key, double.NaN)) < 1e-12))
        )
        {
            throw new InvalidOperationException($"calc and DuckDB disagree.\n{calc}\n{duckDb}");
        }
    }

    private static Dictionary<(string, string, string), double> Returns(string csv) =>
        csv.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(cells => (cells[0], cells[1], cells[2]), cells => double.Parse(cells[3]));
}
