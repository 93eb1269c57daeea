namespace Mpi.UnitTests;

public sealed class PeriodTests
{
    private const double Tolerance = 1e-12;
    private const double TwoMonths = 0.992 * 1.012;

    [Fact]
    public void Each_window_holds_exactly_its_months()
    {
        var trailing = Trailing(new TestPlatform().SendFromAll(TrackRecord(to: "2024-06", months: 62)));

        Assert.Equal(
            [("3m", 3), ("ytd", 6), ("1y", 12), ("3y", 36), ("5y", 60), ("7y", 84), ("10y", 120), ("inception", 62)],
            trailing.Values.Select(period => (period.Period, period.Months))
        );
        Assert.Equal((1.012 * TwoMonths) - 1, trailing["3m"].CumulativeReturn!.Value, Tolerance);
        Assert.Equal(Math.Pow(TwoMonths, 3) - 1, trailing["ytd"].CumulativeReturn!.Value, Tolerance);
        Assert.Equal(Math.Pow(TwoMonths, 31) - 1, trailing["inception"].CumulativeReturn!.Value, Tolerance);
        Assert.Equal(Math.Pow(TwoMonths, 6) - 1, trailing["3y"].AnnualisedReturn!.Value, Tolerance);
        Assert.Equal(0.01 * Math.Sqrt(12), trailing["3y"].Volatility!.Value, Tolerance);
        Assert.Equal(0.008, trailing["3y"].MaxDrawdown!.Value, Tolerance);
        Assert.Equal((null, null), (trailing["ytd"].AnnualisedReturn, trailing["ytd"].Volatility));
    }

    [Fact]
    public void A_window_that_spans_a_withheld_month_is_absent_with_the_reason()
    {
        var trailing = Trailing(
            new TestPlatform()
                .Given(TrackRecord())
                .Given(TrackRecord(), "Birch")
                .Given(TrackRecord().Without("2021-12"), "Cedar")
        );

        Assert.Equal(
            ["3m", "ytd", "1y", "3y"],
            trailing.Keys.Where(period => trailing[period].CumulativeReturn is not null)
        );
        Assert.Contains("2021-12", trailing["5y"].AbsentBecause);
    }

    // Manager n returns n tenths of a percent over the quarter. With 11 managers, percentile p is at rank p / 10.
    [Fact]
    public void Percentiles_interpolate_among_the_mandates() =>
        Assert.Equal(
            [(10, 0.002), (25, 0.0035), (50, 0.006), (75, 0.0085), (90, 0.01)],
            Percentiles(WithManagers(11), "3m").Select(figure => (figure.Percentile, figure.Return))
        );

    [Fact]
    public void No_percentile_uses_the_best_or_the_worst_return() =>
        Assert.Equal([25, 50, 75], Percentiles(WithManagers(10), "3m").Select(figure => figure.Percentile));

    [Fact]
    public void Percentiles_need_ten_managers_however_many_mandates_there_are() =>
        Assert.Empty(WithManagers(9).Given(TrackRecord("P2", mandate: "Income"), "M1").Index().Percentiles);

    [Fact]
    public void A_mandate_counts_only_in_periods_that_it_was_in_throughout()
    {
        var platform = WithManagers(10).Given(new MandateExcluded(Growth, Q("2024Q1")), "M1");

        Assert.Equal(["3m"], platform.Index().Percentiles.Select(figure => figure.Period).Distinct());
    }

    [Fact]
    public void Percentiles_over_years_are_annualised() =>
        Assert.Equal(
            Math.Cbrt(Math.Pow(TwoMonths, 16) * 0.992 * 1.006) - 1,
            Percentiles(WithManagers(11), "3y").Single(figure => figure.Percentile == 50).Return,
            Tolerance
        );

    private static Dictionary<string, TrailingFigures> Trailing(TestPlatform platform) =>
        platform.Index().Trailing.ToDictionary(period => period.Period);

    private static IEnumerable<PeerPercentile> Percentiles(TestPlatform platform, string period) =>
        platform.Index().Percentiles.Where(figure => figure.Period == period);

    private static TestPlatform WithManagers(int managers)
    {
        var platform = new TestPlatform();
        for (var n = 1; n <= managers; n++)
        {
            platform = platform.Given(
                [.. TrackRecord(to: "2024-09", months: 33), .. Series("P1", "2024-10", 0, 0, n / 1000.0)],
                $"M{n}"
            );
        }

        return platform;
    }
}
