using System.Text.Json.Nodes;

namespace Mpi.UnitTests;

/// <summary>
/// Removing any one valuation, price or row never changes a figure, or takes one away, without a finding.
/// </summary>
public sealed class OmissionPropertyTests
{
    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_composite_says_so_when_a_valuation_is_missing(int seed)
    {
        var days = RandomFiles.Valuations(new Random(seed));
        string[] method =
        [
            "--method",
            seed % 2 == 0 ? "aggregate" : "begin-value",
            "--flows",
            seed == 3 ? "start" : "end",
        ];

        await AssertNothingChangesSilently(
            days.Index()
                .Where(day => day.Item.Value is not null)
                .Select(day =>
                    TestValuations.Csv(
                        days.Select((other, index) => index == day.Index ? other with { Value = null } : other)
                    )
                ),
            TestValuations.Csv(days),
            file => ["composite", file, .. method],
            ["month"]
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_model_says_so_when_a_price_is_missing(int seed)
    {
        var prices = RandomFiles.Prices(new Random(seed));
        var withoutCell = prices
            .Index()
            .Select(day => prices.Select((row, index) => index == day.Index ? row with { A = null } : row));
        var withoutRow = prices.SkipLast(1).Select(day => prices.Where(row => row != day));

        await AssertNothingChangesSilently(
            withoutCell.Concat(withoutRow).Select(RandomFiles.Csv),
            RandomFiles.Csv(prices),
            file => ["holdings", RandomFiles.Holdings(RandomFiles.Positions), "--prices", file, "--monthly"],
            ["month"]
        );
    }

    [Fact]
    public async Task A_model_says_so_when_a_holding_is_missing()
    {
        var prices = RandomFiles.Csv(RandomFiles.Prices(new Random(4)));

        await AssertNothingChangesSilently(
            RandomFiles.Positions.Select(position => RandomFiles.Holdings(RandomFiles.Positions.Except([position]))),
            RandomFiles.Holdings(RandomFiles.Positions),
            file => ["holdings", file, "--prices", prices, "--monthly"],
            ["month"]
        );
    }

    /// <remarks>Without its first or last row, a series is a shorter one, and its dates say so.</remarks>
    [Theory]
    [InlineData("stats")]
    [InlineData("success --objective target-return --years 1 --target 3%")]
    public async Task A_statistic_says_so_when_a_month_is_missing(string command)
    {
        var rows = RandomFiles
            .Returns(new Random(5))
            .Select(month => $"{month.Month.LastDay:O},{month.Percent}%")
            .ToList();

        await AssertNothingChangesSilently(
            rows[1..^1].Select(row => TestValuations.Lines("Date,Fund", rows.Except([row]))),
            TestValuations.Lines("Date,Fund", rows),
            file => [.. command.Split(' '), file, "--column", "Fund"],
            []
        );
    }

    [Fact]
    public void A_submission_says_so_when_a_month_is_missing()
    {
        List<Row> rows = [.. TrackRecord(months: 36), .. TrackRecord("P2", months: 36, swing: 0.012)];

        Assert.All(rows.Where(row => row.Month > rows[0].Month), row =>
            Assert.NotEmpty(
                new TestPlatform().Send(rows.Except([row])).Rules.Intersect(["skipped-month", "vanished-portfolio"])
            )
        );
    }

    /// <param name="key">The columns that identify a row of the result, or none if the result is one record.</param>
    private static async Task AssertNothingChangesSilently(
        IEnumerable<string> damaged,
        string whole,
        Func<string, string[]> command,
        string[] key
    )
    {
        var before = await OfflineCommand.RunAsJsonAsync(command(whole));
        var changed = 0;
        foreach (var file in damaged)
        {
            var after = await OfflineCommand.RunAsync([.. command(file), "--format", "json"]);
            if (after.Output != "" && Figures(after.Json, key).SequenceEqual(Figures(before.Json, key)))
                continue;

            changed++;
            Assert.True(
                Said(after).Except(Said(before)).Any(),
                $"A figure changed without a finding:\n{file}\n{after.Output}"
            );
        }

        Assert.True(changed > 0, "No omission changed any figure, so nothing was tested.");
    }

    private static IEnumerable<string> Figures(JsonNode result, string[] key) =>
        from row in key.Length == 0 ? [result] : result.AsArray().OfType<JsonNode>()
        from field in row.AsObject()
        where field.Key != "findings"
        select $"{field.Key}={field.Value}";

    private static IEnumerable<string> Said(CommandRun run) =>
        run
            .Error.Split('\n')
            .Where(line => line.EndsWith(']'))
            .Select(line => line[line.IndexOf(": ", StringComparison.Ordinal)..]);
}
