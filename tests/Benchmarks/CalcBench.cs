namespace Mpi.Bench;

/// <summary><c>mpi calc</c> and DuckDB take turns over the same files, each as a whole process.</summary>
internal sealed class CalcBench(Scoreboard board)
{
    private const int Runs = 5;

    /// <returns>Our time.</returns>
    public async Task<double> RunAsync(Universe universe, string folder, double allowance)
    {
        var runs = new List<(Timed Ours, Timed Theirs)>();
        for (var run = 0; run < Runs; run++)
        {
            runs.Add(
                (
                    await Timed.MpiAsync("calc", folder, "--format", "csv"),
                    await Timed.RunAsync(typeof(DuckDb).Assembly.Location, nameof(DuckDb), folder)
                )
            );
        }

        var (ours, theirs) = (
            Timed.Median(runs.Select(run => run.Ours.Seconds)),
            Timed.Median(runs.Select(run => run.Theirs.Seconds))
        );
        board.Note($"DuckDB, {universe.Name}", theirs, "s");
        board.Judge($"`calc`, {universe.Name}", ours, allowance * theirs, "s");
        board.Judge($"`calc`'s memory, {universe.Name}", runs.Max(run => run.Ours.PeakBytes) / 1e6, 1000, "MB");
        MustAgree(runs[0].Ours.Output, runs[0].Theirs.Output);
        return ours;
    }

    /// <summary>Published returns have twelve places.</summary>
    private static void MustAgree(string ours, string theirs)
    {
        var (left, right) = (Returns(ours), Returns(theirs));
        if (
            left.Count == 0
            || left.Count != right.Count
            || left.Any(month => !(Math.Abs(month.Value - right.GetValueOrDefault(month.Key, double.NaN)) < 1e-12))
        )
        {
            throw new InvalidOperationException($"calc and DuckDB disagree.\n{ours}\n{theirs}");
        }
    }

    private static Dictionary<(string, string, string), double> Returns(string csv) =>
        csv.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(cells => (cells[0], cells[1], cells[2]), cells => double.Parse(cells[3]));
}
