namespace Mpi.UnitTests;

/// <summary>
/// The order of rows, and how they are split between files, does not change any figure by a single bit.
/// </summary>
public sealed class ArrangementTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 15)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Row_order_changes_nothing(int seed)
    {
        var random = new Random(seed);

        Assert.Equal(Figures(seed, (_, rows) => [rows]), Figures(seed, (_, rows) => [Shuffled(rows, random)]));
    }

    /// <remarks>
    /// Each part ends in the same quarter, because a file's quarter decides when its new portfolios count.
    /// </remarks>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Splitting_a_file_after_take_on_changes_nothing(int seed)
    {
        var random = new Random(seed);

        Assert.Equal(
            Figures(seed, (_, rows) => [rows]),
            Figures(seed, (isTakeOn, rows) => isTakeOn ? [rows] : Shuffled(rows, random).Chunk(random.Next(20, 60)))
        );
    }

    private static Row[] Shuffled(Row[] rows, Random random)
    {
        var shuffled = rows.ToArray();
        random.Shuffle(shuffled);
        return shuffled;
    }

    /// <summary>The hashes of all mandate returns, risk measures and published figures after three quarters.</summary>
    private static List<string> Figures(int seed, Func<bool, Row[], IEnumerable<Row[]>> arrange)
    {
        var random = new Random(seed);
        var platform = new TestPlatform();
        foreach (var (quarterIndex, quarter) in Q("2024Q4").Through(Q("2025Q2")).Index())
        {
            foreach (var manager in TestPlatform.ThreeManagers)
            {
                // Two portfolios join each quarter, and a later file corrects the month before its quarter.
                var rows =
                    from portfolio in Enumerable.Range(0, 12 + (2 * quarterIndex))
                    from monthsBack in Enumerable.Range(0, quarterIndex == 0 ? 36 : 4)
                    select RandomRow(portfolio, quarter.LastMonth - monthsBack, random);
                foreach (var file in arrange(quarterIndex == 0, [.. rows]))
                    platform.Given(file, manager);
            }

            while (!platform.Drafts.IsEmpty)
                platform.Approve();
        }

        Assert.NotEmpty(platform.Index().AssetAllocation);
        return
        [
            .. platform.Pipeline.Publication.Managers.Values.SelectMany(manager =>
                new[] { manager.Returns.Hash, manager.Risk.Hash }
            ),
            .. platform.Archive.Releases.Select(release => release.Figures.Hash),
        ];
    }

    private static Row RandomRow(int portfolio, Month month, Random random)
    {
        var mandate = portfolio % 2 == 0 ? "Growth" : "Income";
        var cash = random.Next(1000) / 10m;
        var spelling = random.Next(5) == 0 ? mandate.ToUpperInvariant() : mandate;
        return new Row(
            $"{(random.Next(2) == 0 ? 'P' : 'p')}{portfolio}",
            month,
            (random.NextDouble() - 0.45) * 0.06,
            spelling
        )
        {
            Assets = $"{cash},{100 - cash}",
        };
    }
}
