namespace Mpi.UnitTests;

/// <summary>Tests objective success rates and the choice of a fund's share class.</summary>
public sealed class SuccessTests
{
    private const string ShareClassHeader = "Share Class,Clean,Currency,Distributes,Platforms,Launched,Cost,Open";

    // Step earns nothing for a year and then 1% a month, so its 13 one-year windows hold 0 to 12 gains.
    // Calm and Wild swing by 1% and 2% around 1%: volatilities of 3.46% and 6.93%.
    private static readonly string MonthlyReturns = TestValuations.Lines(
        "Date,Step,Calm,Wild,Young",
        Enumerable
            .Range(0, 24)
            .Select(month =>
                $"{(M("2020-01") + month).LastDay:O},{month / 12}%,{month % 2 * 2}%,{(month % 2 * 4) - 1}%,{(month < 10 ? "" : "0%")}"
            )
    );

    [Theory]
    [InlineData("Step target-return --target 5%", 13, 8)]
    [InlineData("Step target-return --target 2.01%", 13, 11)]
    [InlineData("Step target-return --target 5% --since 2020-11", 3, 3)]
    [InlineData("Step relative-return --benchmark Calm", 13, 1)]
    [InlineData("Step relative-return --benchmark Calm --target -2%", 13, 2)]
    [InlineData("Step relative-return --benchmark Step", 13, 13)]
    [InlineData("Step relative-return --benchmark Young --target 11%", 3, 2)]
    [InlineData("Step relative-return --benchmark Missing --stand-in Calm", 13, 1)]
    [InlineData("Step relative-return --benchmark Step --stand-in Calm", 13, 13)]
    [InlineData("Step target-volatility --target 1%", 13, 4)]
    [InlineData("Step target-volatility --target 1% --lower-bound 0%", 13, 2)]
    [InlineData("Calm relative-volatility --benchmark Wild --target 50%", 13, 13)]
    [InlineData("Calm relative-volatility --benchmark Wild --target 49%", 13, 0)]
    [InlineData("Calm relative-volatility --benchmark Wild --lower-bound 50%", 13, 0)]
    [InlineData("Calm risk-adjusted --benchmark Wild", 13, 13)]
    [InlineData("Wild risk-adjusted --benchmark Calm", 13, 0)]
    public async Task Monthly_objectives_are_judged_in_each_window(string arguments, int windows, int successes) =>
        Assert.Equal((windows, successes), await Count(MonthlyReturns, $"{arguments} --years 1"));

    [Theory]
    [InlineData("1-2", 1)]
    [InlineData("1-3", 13)]
    [InlineData("1-2 --since 2020-02", 12)]
    [InlineData("3", 0)]
    public async Task A_range_of_years_uses_the_longer_horizon_once_there_is_enough_history(
        string years,
        int windows
    ) =>
        Assert.Equal(windows, (await Count(MonthlyReturns, $"Step target-return --target 1% --years {years}")).Windows);

    [Fact]
    public async Task A_range_of_years_uses_the_shorter_horizon_while_the_benchmark_lacks_history() =>
        Assert.Equal((3, 3), await Count(MonthlyReturns, "Step relative-return --benchmark Young --years 1-2"));

    // Fund pays 1 a quarter on a price of 100 that falls to 80 in 2021: 4%, and then 5%. Index yields 4% throughout.
    [Theory]
    [InlineData("target-yield --target 4%", 4)]
    [InlineData("target-yield --target 5%", 3)]
    [InlineData("relative-yield --benchmark Index", 4)]
    [InlineData("relative-yield --benchmark Index --target 125%", 3)]
    [InlineData("relative-yield --benchmark Index --target 126%", 0)]
    public async Task A_yield_is_twelve_months_income_over_the_closing_price(string arguments, int successes)
    {
        var incomes = Enumerable
            .Range(0, 16)
            .Select(month => M("2019-12") + month)
            .SelectMany(month =>
                new[]
                {
                    $"{month.LastDay:O},Fund,{(month.Year < 2021 ? 100 : 80)},{(month.Number % 3 == 0 ? 1 : 0)}",
                    $"{month.LastDay:O},Index,50,{(month.Number == 6 ? "2" : "")}",
                }
            );

        Assert.Equal(
            (4, successes),
            await Count(TestValuations.Lines("Date,Series,Close,Dividend", incomes), $"Fund {arguments}")
        );
    }

    // The fund slips by 0.6% on day 40 of 100. That is 0.02% a day in the 30 windows that hold it.
    [Theory]
    [InlineData("--asset-class developed-equity", 40)]
    [InlineData("--asset-class corporate-bond", 70)]
    [InlineData("--limit 0.019%", 40)]
    public async Task Tracking_is_the_mean_difference_over_thirty_days(string limit, int successes)
    {
        var prices = Enumerable
            .Range(0, 100)
            .Select(day => $"{new DateOnly(2024, 1, 1).AddDays(day):O},{(day < 40 ? 100 : 99.4)},200");

        Assert.Equal(
            (70, successes),
            await Count(TestValuations.Lines("Date,Fund,Index", prices), $"Fund track --benchmark Index {limit}")
        );
    }

    [Theory]
    [InlineData(
        "A,no,GBP,no,9,2001-01-01,0.1%,;B,yes,USD,no,9,2001-01-01,0.1%,;C,yes,GBP,no,1,2020-01-01,1%,",
        false,
        "C"
    )]
    [InlineData("A,yes,GBP,no,9,2001-01-01,0.1%,no;B,yes,GBP,no,1,2020-01-01,1%,", false, "B")]
    [InlineData("A,yes,GBP,no,9,2020-01-01,1%,;B,yes,GBP,no,1,2001-01-01,0.1%,", false, "B")]
    [InlineData("A,yes,GBP,no,1,2001-01-01,0.1%,;B,yes,GBP,yes,9,2020-01-01,1%,", true, "B")]
    [InlineData("A,yes,GBP,no,1,2001-01-01,0.1%,;B,yes,GBP,yes,9,2020-01-01,1%,", false, "A")]
    public async Task The_share_class_is_clean_and_sterling_and_meets_most_criteria(
        string rows,
        bool bonds,
        string chosen
    )
    {
        var run = await OfflineCommand.RunAsJsonAsync(
            "share-class",
            TestValuations.Lines(ShareClassHeader, rows.Split(';')),
            $"--fixed-income={bonds}"
        );

        Assert.Equal(chosen, $"{run.Json["share_class"]}");
    }

    [Fact]
    public void The_primary_objective_is_reported_first_and_follows_corrections()
    {
        var formal = new Objective(ObjectiveType.TargetReturn, 0.02) { Years = 5 };
        var expected = new Objective(ObjectiveType.TargetVolatility, 0.05)
        {
            Years = 3,
            Basis = ObjectiveBasis.Expected,
        };
        var platform = new TestPlatform()
            .Given(TrackRecord())
            .Given(new ObjectiveSet(Growth, formal))
            .Given(new ObjectiveSet(Growth, expected, false));
        Assert.Equal([(formal, 1, 1), (expected, 25, 25)], Rates(platform));

        platform.Given(Series("P1", "2020-01", -0.15).WithPercentSigns());

        Assert.Equal([(formal, 1, 0), (expected, 25, 24)], Rates(platform));
    }

    [Fact]
    public void The_stand_in_is_the_benchmark_until_the_index_is_published()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord());
        var release = platform.Approve();
        var tracker = TestValuations.Lines(
            "Date,Tracker",
            TrackRecord(months: 12).Select(row => $"{row.Month.LastDay:O},1%")
        );
        platform
            .GivenReferenceFile(ReferenceKind.Benchmarks, tracker)
            .Given(Against("MPI GBP LOW"))
            .Given(new IndicesFiled(release.Id, release.Sequence, release.Figures), manager: null);
        Assert.Equal((49, 49), Rates(platform).Select(rate => (rate.Windows, rate.Successes)).Single());

        platform.Decide(Against("MPI USD HIGH"));

        Assert.Equal((1, 0), Rates(platform).Select(rate => (rate.Windows, rate.Successes)).Single());

        static ObjectiveSet Against(string index) =>
            new(
                Growth,
                new Objective(ObjectiveType.RelativeReturn)
                {
                    Years = 1,
                    Benchmark = index,
                    StandIn = "Tracker",
                }
            );
    }

    private static IEnumerable<(Objective Objective, int Windows, int Successes)> Rates(TestPlatform platform) =>
        platform.Mandate().Risk.Success!.Select(rate => (rate.Objective, rate.Windows, rate.Successes));

    /// <param name="arguments">The series, the objective's type, and further options.</param>
    private static async Task<(int Windows, int Successes)> Count(string file, string arguments)
    {
        var parts = arguments.Split(' ');
        var result = (
            await OfflineCommand.RunAsJsonAsync(["success", file, "--column", parts[0], "--objective", .. parts[1..]])
        ).Json;
        return ((int)result["windows"]!, (int)result["successes"]!);
    }
}
