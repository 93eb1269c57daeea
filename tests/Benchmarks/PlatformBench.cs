namespace Mpi.Bench;

/// <summary>The platform's first five years: take-on beside COPY, a verification, corrections, twenty quarters, and readers.</summary>
internal sealed class PlatformBench(Scoreboard board, string scratch, CancellationToken cancellationToken)
{
    private const int Corrections = 5,
        Quarters = 20;

    /// <returns>The time of the take-on.</returns>
    public async Task<double> RunAsync(Universe universe, FileInfo[] files)
    {
        var csvBytes = files.Sum(file => file.Length);
        var copy = await Copy.TimeAsync(files, Path.Combine(scratch, "copy"), cancellationToken);
        board.Note($"COPY, {universe.Name}", copy, "s");

        await using var platform = new Platform(Path.Combine(scratch, "data"), cancellationToken);
        await platform.StartAsync();
        var load = await platform.LoadAsync(files);
        if (universe != Universe.Full)
        {
            board.Note($"Files complete to draft, {universe.Name}", load, "s");
            return load;
        }

        board.Judge($"Files complete to draft, {universe.Name}", load, copy, "s");
        board.Judge(
            "Stored, against a third of the CSV",
            await platform.StoredBytesAsync() / 1e6,
            csvBytes / 3e6,
            "MB"
        );
        await platform.ApproveAsync();
        board.Judge("`replay --verify`", (await platform.VerifyAsync()).Seconds, load, "s");
        await CorrectAsync(platform);
        await GoOnAsync(platform, universe);
        foreach (var route in (string[])["", "indices/gbp/medium", "api/v1/indices"])
            board.Judge(
                $"`/{route}`, 99th percentile",
                await Readers.TimeAsync(new Uri(platform.Url, route), cancellationToken),
                20,
                "ms"
            );

        board.Judge("Memory of all services together", platform.PeakBytes / 1e6, 1500, "MB");
        return load;
    }

    private async Task CorrectAsync(Platform platform)
    {
        var times = new List<double>();
        for (var portfolio = 0; portfolio < Corrections; portfolio++)
        {
            times.Add(
                await platform.LoadAsync(
                    Universe.WriteCorrection(portfolio, Universe.TakeOn.LastMonth - (7 * portfolio), scratch)
                )
            );
            await platform.ApproveAsync();
        }

        board.Judge("One-row correction to restatement draft", Timed.Median(times), 1, "s");
        board.Note($"The slowest of {Corrections} corrections", times.Max(), "s");
    }

    private async Task GoOnAsync(Platform platform, Universe universe)
    {
        var times = new List<double>();
        foreach (var quarter in (Universe.TakeOn + 1).Through(Universe.TakeOn + Quarters))
        {
            times.Add(await platform.LoadAsync(universe.Write(quarter, scratch)));
            await platform.ApproveAsync();
        }

        board.Note("First quarter", times[0], "s");
        board.Judge("Twentieth quarter, against the first and a tenth", times[^1], 1.1 * times[0], "s");
        board.Note("Quarters 1 to 5, median", Timed.Median(times[..5]), "s");
        board.Note("Quarters 16 to 20, median", Timed.Median(times[^5..]), "s");
    }
}
