namespace Mpi.Bench;

/// <summary>
/// Simulates the platform's first five years: the take-on (compared with COPY), a verification, corrections, twenty
/// quarters, and concurrent HTTP reads.
/// </summary>
internal sealed class PlatformBenchmark(ResultsTable results, string scratch, CancellationToken cancellationToken)
{
    private const int Corrections = 5,
        Quarters = 20;

    /// <returns>The time of the take-on.</returns>
    public async Task<double> RunAsync(SyntheticUniverse universe, FileInfo[] files)
    {
        var csvBytes = files.Sum(file => file.Length);
        var copy = await PostgresCopyBaseline.TimeAsync(files, Path.Combine(scratch, "copy"), cancellationToken);
        results.Add($"COPY, {universe.Name}", copy, "s");

        await using var platform = new BenchmarkInstallation(Path.Combine(scratch, "data"), cancellationToken);
        await platform.StartAsync();
        var load = await platform.LoadAsync(files);
        if (universe != SyntheticUniverse.Full)
        {
            results.Add($"Files complete to draft, {universe.Name}", load, "s");
            return load;
        }

        results.AddWithLimit($"Files complete to draft, {universe.Name}", load, copy, "s");
        results.AddWithLimit(
            "Stored, against a third of the CSV",
            await platform.StoredBytesAsync() / 1e6,
            csvBytes / 3e6,
            "MB"
        );
        await platform.ApproveAsync();
        results.AddWithLimit("`replay --verify`", (await platform.VerifyAsync()).Seconds, load, "s");
        await MeasureCorrectionsAsync(platform);
        await MeasureLaterQuartersAsync(platform, universe);
        foreach (var route in (string[])["", "indices/gbp/medium", "api/v1/indices"])
            results.AddWithLimit(
                $"`/{route}`, 99th percentile",
                await HttpLatency.TimeAsync(new Uri(platform.Url, route), cancellationToken),
                20,
                "ms"
            );

        results.AddWithLimit("Memory of all services together", platform.PeakBytes / 1e6, 1500, "MB");
        return load;
    }

    private async Task MeasureCorrectionsAsync(BenchmarkInstallation platform)
    {
        var times = new List<double>();
        for (var portfolio = 0; portfolio < Corrections; portfolio++)
        {
            times.Add(
                await platform.LoadAsync(
                    SyntheticUniverse.WriteCorrection(
                        portfolio,
                        SyntheticUniverse.TakeOn.LastMonth - (7 * portfolio),
                        scratch
                    )
                )
            );
            await platform.ApproveAsync();
        }

        results.AddWithLimit("One-row correction to restatement draft", ProcessRun.Median(times), 1, "s");
        results.Add($"The slowest of {Corrections} corrections", times.Max(), "s");
    }

    private async Task MeasureLaterQuartersAsync(BenchmarkInstallation platform, SyntheticUniverse universe)
    {
        var times = new List<double>();
        foreach (var quarter in (SyntheticUniverse.TakeOn + 1).Through(SyntheticUniverse.TakeOn + Quarters))
        {
            times.Add(await platform.LoadAsync(universe.Write(quarter, scratch)));
            await platform.ApproveAsync();
        }

        results.Add("First quarter", times[0], "s");
        results.AddWithLimit("Twentieth quarter, against the first and a tenth", times[^1], 1.1 * times[0], "s");
        results.Add("Quarters 1 to 5, median", ProcessRun.Median(times[..5]), "s");
        results.Add("Quarters 16 to 20, median", ProcessRun.Median(times[^5..]), "s");
    }
}
