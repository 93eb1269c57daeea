namespace Mpi.Bench;

/// <summary>One run of a program, from its start to its exit.</summary>
internal sealed record Timed(double Seconds, long PeakBytes, string Output)
{
    /// <summary>Runs the build that <c>./mpi</c> runs, which the launcher names.</summary>
    public static Task<Timed> MpiAsync(params string[] arguments) =>
        RunAsync(
            Environment.GetEnvironmentVariable("MPI_TOOL")
                ?? throw new InvalidOperationException("Start the benchmark with ./mpi bench."),
            arguments
        );

    public static async Task<Timed> RunAsync(string assembly, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [assembly, .. arguments]);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (output, remarks) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        var peak = 0L;
        while (!process.WaitForExit(50))
            peak = Math.Max(peak, PeakOf(process.Id));

        return process.ExitCode == 0
            ? new Timed(clock.Elapsed.TotalSeconds, peak, await output)
            : throw new InvalidOperationException(
                $"{string.Join(' ', arguments)} failed.\n{await output}{await remarks}"
            );
    }

    /// <summary>The most memory that a process has had resident, or 0 if it has just ended.</summary>
    public static long PeakOf(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return process.PeakWorkingSet64;
        }
        catch (Exception e) when (e is ArgumentException or InvalidOperationException)
        {
            return 0;
        }
    }

    public static double Median(IEnumerable<double> values) => Statistics.Median([.. values]);
}
