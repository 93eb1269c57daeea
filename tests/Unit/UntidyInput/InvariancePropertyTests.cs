namespace Mpi.UnitTests;

/// <summary>Rescaling a file, reordering its rows or repeating a block of them never changes a figure.</summary>
public sealed class InvariancePropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Returns_from_valuations_stay_the_same(int seed)
    {
        var random = new Random(seed);
        var days = RandomFiles.Valuations(random);
        var march = days.FindAll(day => day.Date.StartsWith("2025-03", StringComparison.Ordinal));
        IEnumerable<TestValuation>[] arrangements =
        [
            Shuffled(days, random),
            [.. days, .. days],
            [.. days, .. march],
            Shuffled([.. days, .. days, .. days], random),
            days.Select(day => day.Reference == "P2" ? InPence(day) : day),
        ];

        await AssertSame(
            "return",
            file => ["composite", file, "--method", "begin-value"],
            TestValuations.Csv(days),
            arrangements.Select(rows => TestValuations.Csv(rows))
        );

        static TestValuation InPence(TestValuation day) =>
            day with
            {
                Currency = "GBX",
                Value = Pence(day.Value),
                Flow = Pence(day.Flow),
            };
        static double? Pence(double? pounds) => pounds is { } amount ? Math.Round(amount * 100) : null;
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_models_levels_stay_the_same_when_its_prices_are_rearranged(int seed)
    {
        var random = new Random(seed);
        var prices = RandomFiles.Prices(random);
        var (from, to) = (prices[random.Next(1, 20)].Day, prices[random.Next(20, 40)].Day);
        IEnumerable<PriceRow>[] arrangements =
        [
            Shuffled(prices, random),
            [.. prices, .. prices[5..25]],
            prices.Select(row => row with { A = row.A * 7, B = row.B / 100 }),
            prices.Select(row => row.Day >= from && row.Day <= to ? row with { A = row.A * 100 } : row),
        ];

        await AssertSame(
            "level",
            file => ["holdings", RandomFiles.Holdings(RandomFiles.Positions), "--prices", file],
            RandomFiles.Csv(prices),
            arrangements.Select(RandomFiles.Csv)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_models_levels_stay_the_same_when_its_holdings_are_rearranged(int seed)
    {
        var random = new Random(seed);
        var prices = RandomFiles.Csv(RandomFiles.Prices(random));
        List<string> positions = [.. RandomFiles.Positions];
        List<string> lots = ["2025-01-31,A,30%", "2025-01-31,A,30%", .. positions[1..]];
        IEnumerable<string>[] arrangements =
        [
            Shuffled(positions, random),
            [.. positions, .. positions],
            lots,
            Shuffled([.. lots, .. lots], random),
            positions.Select(position => position.TrimEnd('%')),
        ];

        await AssertSame(
            "level",
            file => ["holdings", file, "--prices", prices],
            RandomFiles.Holdings(positions),
            arrangements.Select(RandomFiles.Holdings)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_series_statistics_stay_the_same(int seed)
    {
        var random = new Random(seed);
        var months = RandomFiles.Returns(random);
        string[] arrangements =
        [
            Csv(Shuffled(months, random), percent => $"{percent}%"),
            Csv([.. months, .. months[3..12]], percent => $"{percent}%"),
            Csv(months, percent => $"{percent}"),
            Csv(months, percent => $"{percent / 100}"),
        ];

        await AssertSame(
            "sharpe_ratio",
            file => ["stats", file, "--column", "Fund", "--risk-free", "Cash"],
            Csv(months, percent => $"{percent}%"),
            arrangements
        );

        static string Csv(IEnumerable<(Month Month, decimal Percent)> rows, Func<decimal, string> write) =>
            TestValuations.Lines(
                "Date,Fund,Cash",
                rows.Select(row =>
                    $"{row.Month.LastDay:O},{write(row.Percent)},{write(0.02m + (row.Month.Number / 1000m))}"
                )
            );
    }

    private static List<T> Shuffled<T>(List<T> rows, Random random)
    {
        var shuffled = rows.ToArray();
        random.Shuffle(shuffled);
        return [.. shuffled];
    }

    private static async Task AssertSame(
        string column,
        Func<string, string[]> command,
        string tidy,
        IEnumerable<string> arrangements
    )
    {
        var expected = await Figures(tidy);
        Assert.NotEmpty(expected);
        foreach (var file in arrangements)
            Assert.Equal(expected, await Figures(file), (left, right) => Math.Abs(left - right) < 1e-11);

        async Task<double[]> Figures(string file) =>
            await OfflineCommand.RunAsJsonAsync(command(file)) is var run && run.Output.StartsWith('[')
                ? [.. run.Rows.Select(row => row.Number(column))]
                : [run.Json.Number(column)];
    }
}
