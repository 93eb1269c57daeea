using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>
/// Tests holdings submitted to the platform, where the date of receipt decides whether a trade is used.
/// </summary>
public sealed class ModelTests
{
    [Theory]
    [InlineData("2025-01-02", "2024-01-02", true)]
    [InlineData("2025-01-02", "2024-01-01", false)]
    [InlineData("2025-04-02", "2024-06-28", true)]
    [InlineData("2025-04-03", "2024-06-28", false)]
    public void Backfill_may_go_back_366_days_and_must_arrive_within_90(string sent, string traded, bool used) =>
        Assert.Equal(
            DateOnly.Parse(used ? traded : "2024-12-31"),
            Activated().On(sent).GivenHoldings($"{traded},B,100%").Model().Start
        );

    [Fact]
    public void A_change_received_after_the_time_limits_leaves_the_known_portfolio_in_use()
    {
        var platform = Activated().GivenHoldings("2024-06-28,A,100%").On("2025-06-02");

        Assert.Contains(
            "is not used",
            platform.SendHoldings("2024-06-28,B,100%").SingleFinding("not-trade-ready").Message
        );
        Assert.Equal(new DateOnly(2024, 6, 28), platform.Model().Start);
    }

    [Theory]
    [InlineData("2026-02-09", "2026-02-09")]
    [InlineData("2026-02-10", "2024-12-31")]
    public void The_third_late_portfolio_in_a_year_starts_the_calculation_again(string third, string start)
    {
        var platform = Activated()
            .On("2025-02-10")
            .GivenHoldings("2025-01-31,B,100%")
            .On("2025-06-10")
            .GivenHoldings("2025-05-30,A,100%");

        platform.On(third).GivenHoldings("2026-01-30,B,100%");

        Assert.Equal(DateOnly.Parse(start), platform.Model().Start);
        Assert.Equal(3, platform.Model().Flags.Count(flag => flag.Contains("not trade-ready")));
    }

    [Fact]
    public void Portfolios_that_are_sent_again_unchanged_are_not_late() =>
        Assert.Empty(
            Activated()
                .On("2025-02-03")
                .GivenHoldings("2025-01-31,B,100%")
                .On("2025-07-01")
                .SendHoldings("2024-12-31,A,100%", "2025-01-31,b,100%", "2025-06-30,A,100%")
                .Rules
        );

    [Theory]
    [InlineData(101.7, false)]
    [InlineData(101.71, true)]
    public void A_price_correction_recalculates_the_model_and_a_gap_to_the_reported_return_is_flagged(
        double price,
        bool gap
    )
    {
        var platform = Activated().Given(TrackRecord()).GivenHoldings("2024-11-30,A,100%");
        var figures = Json.Hash(platform.Pipeline.ProjectedFigures);

        platform.GivenReferenceFile(ReferenceKind.Prices, $"Date,A\n2024-12-31,{price}\n");

        var december = platform.Model().Months[0];
        Assert.Equal((price / 100) - 1, december.Return, 12);
        Assert.Equal((0.012, gap), (december.Reported, december.Gap));
        Assert.Equal(figures, Json.Hash(platform.Pipeline.ProjectedFigures));
    }

    [Fact]
    public void A_model_alone_does_not_create_a_mandate() => Assert.Empty(Activated().Pipeline.Constituents);

    private static TestPlatform Activated() =>
        new TestPlatform().On("2025-01-02").GivenFlatPrices().GivenHoldings("2024-12-31,A,100%");
}
