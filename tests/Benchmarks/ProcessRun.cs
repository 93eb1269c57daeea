namespace Mpi.Bench;

/// <summary>One run of a program, from its start to its exit.</summary>
internal sealed record ProcessRun(double Seconds, long PeakBytes, string Output)
{
    /// <summary>Runs the same build as <c>./mpi</c>, which passes its path in <c>MPI_TOOL</c>.</summary>
    public static Task<ProcessRun> MpiAsync(params string[] arguments) =>
        RunAsync(
            Environment.GetEnvironmentVariable("MPI_TOOL")
                ?? throw new InvalidOperationException("Start the benchmark with ./mpi bench."),
            arguments
        );

    public static async Task<ProcessRun> RunAsync(string assembly, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [assembly, .. arguments]);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        var peak = 0L;
        while (!process.WaitForExit(50))
            peak = Math.Max(peak, PeakMemoryOf(process.Id));

        return process.ExitCode == 0
            ? new ProcessRun(clock.Elapsed.TotalSeconds, peak, await output)
            : throw new InvalidOperationException(
                $"{string.Join(' ', arguments)} failed.\n{await output}{await errors}"
            );
    }

    /// <summary>The most memory that a process has had resident, or 0 if it has just ended.</summary>
    public static long PeakMemoryOf(int id)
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
