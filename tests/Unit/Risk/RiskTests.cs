using static Mpi.Contracts.RiskCategory;

namespace Mpi.UnitTests;

/// <summary>Tests the measured risk categories, and when a move between them is recommended.</summary>
public sealed class RiskTests
{
    private readonly TestPlatform platform = new();

    [Theory]
    [InlineData(0.0499999, LOW)]
    [InlineData(0.05, MEDIUM)]
    [InlineData(0.08, MEDIUM)]
    [InlineData(0.0800001, HIGH)]
    public void Volatility_bands_meet_at_5_and_8_percent(double volatility, RiskCategory expected)
    {
        var measure = platform.Given(WithVolatility(volatility)).Mandate().Risk.Latest!;

        Assert.Equal((volatility, expected), (measure.Volatility, measure.Category));
    }

    // A slow fall keeps volatility under 5%, so the drawdown alone decides.
    [Theory]
    [InlineData(0.1, LOW)]
    [InlineData(0.1000001, MEDIUM)]
    [InlineData(0.2, MEDIUM)]
    [InlineData(0.2000001, HIGH)]
    public void Drawdown_bands_meet_at_10_and_20_percent(double drawdown, RiskCategory expected)
    {
        var monthly = Math.Pow(1 - drawdown, 1.0 / 36) - 1;

        var measure = platform
            .Given(TrackRecord(months: 36).Select(row => row with { Return = monthly }))
            .Mandate()
            .Risk.Latest!;

        Assert.Equal((drawdown, expected), (measure.Drawdown, measure.Category));
    }

    [Theory]
    [InlineData("2021-12", LOW)]
    [InlineData("2022-01", HIGH)]
    public void Only_the_last_36_months_are_measured(string crash, RiskCategory expected) =>
        Assert.Equal(expected, platform.Given(TrackRecord().In(crash, -0.3)).Mandate().Risk.Latest!.Category);

    [Fact]
    public void No_measure_spans_a_missing_month()
    {
        var risk = platform.Given(TrackRecord()).Given(QuarterOf("2025Q1").Without("2025-02")).Mandate().Risk;

        Assert.Null(risk.Latest);
        Assert.Contains("2025-02", risk.UnmeasuredBecause);
        Assert.Equal(LOW, risk.AtTakeOn!.Category);
    }

    [Fact]
    public void A_correction_changes_the_category_until_the_first_release_and_never_after()
    {
        platform.Given(TrackRecord()).Given(TrackRecord(swing: Medium));
        Assert.Equal(MEDIUM, Category("2024Q4"));

        platform.Approve();
        platform.Given(TrackRecord(swing: High));

        Assert.Equal((MEDIUM, HIGH), (Category("2024Q4"), platform.Mandate().Risk.Latest!.Category));
    }

    [Fact]
    public void An_accepted_declaration_replaces_the_measured_category() =>
        Assert.Equal(
            HIGH,
            platform.Given(TrackRecord()).Given(new CategoryDeclared(Growth, HIGH)).Mandate().CategoryIn(Q("2024Q4"))
        );

    // The margin is a quarter of each band's limit: 5% + 1.25%, 8% + 2%, 5% − 1.25% and 8% − 2%.
    [Theory]
    [InlineData(LOW, 0.0624, null)]
    [InlineData(LOW, 0.0626, MEDIUM)]
    [InlineData(MEDIUM, 0.0999, null)]
    [InlineData(MEDIUM, 0.1001, HIGH)]
    [InlineData(MEDIUM, 0.0376, null)]
    [InlineData(MEDIUM, 0.0374, LOW)]
    [InlineData(HIGH, 0.0601, null)]
    [InlineData(HIGH, 0.0599, MEDIUM)]
    public void Volatility_far_outside_its_band_recommends_a_move_at_once(
        RiskCategory category,
        double volatility,
        RiskCategory? to
    )
    {
        platform.Given(WithVolatility(volatility)).Given(new CategoryDeclared(Growth, category));

        Assert.Equal(to, Recommended("2024Q4"));
    }

    [Fact]
    public void A_drawdown_past_the_limit_recommends_a_move_at_once_and_moves_nothing()
    {
        platform.Given(TrackRecord(swing: 0.001)).Approve();

        platform.Given(Series("P1", "2025-01", -0.035, -0.036, -0.037));

        Assert.Equal((LOW, MEDIUM), (Category("2025Q1"), Recommended("2025Q1")));
    }

    [Fact]
    public void A_move_is_recommended_after_four_quarters_outside_the_category_and_not_after_three()
    {
        // At a volatility of 4.99%, one quarter of wider swings is enough to pass 5%, and a year of them stays under
        // 6.25%.
        platform.Given(TrackRecord(swing: 0.0144)).Approve();

        var recommended = Q("2025Q1")
            .Through(Q("2025Q4"))
            .Select(quarter =>
            {
                platform.Given(QuarterOf($"{quarter}", swing: 0.018));
                return (platform.Mandate().Risk.Latest!.Category, Recommended($"{quarter}"));
            });

        Assert.Equal([(MEDIUM, null), (MEDIUM, null), (MEDIUM, null), (MEDIUM, MEDIUM)], recommended.ToList());
    }

    private static IEnumerable<Row> WithVolatility(double volatility) =>
        TrackRecord(months: 36)
            .Select(row =>
                row with
                {
                    Return = Drift + ((row.Month.Number % 2 == 0 ? 1 : -1) * volatility / Math.Sqrt(12)),
                }
            );

    private RiskCategory Category(string quarter) => platform.Mandate().CategoryIn(Q(quarter))!.Value;

    private RiskCategory? Recommended(string quarter) => platform.Mandate().RecommendationIn(Q(quarter))?.To;
}
