using Mpi.Ingestion.Domain;

namespace Mpi.UnitTests;

public sealed class SampleTests
{
    private readonly TestPlatform platform = new TestPlatform()
        .Register("Acme", Grade.B)
        .Given([.. TrackRecord(), .. TrackRecord("P2")]);

    [Fact]
    public void A_closed_portfolio_may_be_replaced_once()
    {
        platform.Decide(new PortfoliosClosed(["P2"], M("2024-12")));

        Assert.DoesNotContain("sample-changed", Send("2025Q1", "P1", "P3").Rules);
        Assert.Contains("P4", Send("2025Q2", "P1", "P3", "P4").SingleFinding("sample-changed").Message);
    }

    [Fact]
    public void A_portfolio_may_not_be_swapped_without_a_closure() =>
        Assert.Equal(
            ["new-portfolio", "sample-changed", "vanished-portfolio"],
            Send("2025Q1", "P1", "P3").Rules.Order()
        );

    [Fact]
    public void A_portfolio_drawn_for_the_sample_may_join_and_one_drawn_for_an_audit_may_not()
    {
        platform.Decide(new PortfoliosDrawn(DrawPurpose.Replacement, "seed", ["P3"], ["P3"]));
        platform.Decide(new PortfoliosDrawn(DrawPurpose.Audit, "seed", ["P4"], ["P4"]));

        Assert.Contains("P4", Send("2025Q1", "P1", "P2", "P3", "P4").SingleFinding("sample-changed").Message);
    }

    [Fact]
    public void A_closure_that_takes_the_sample_under_a_fifth_is_reported()
    {
        platform.Decide(new StrategyDeclared("Core", Currency.GBP, ["growth"]) { EligiblePortfolios = 10 });
        Assert.Empty(Send("2025Q1", "P1", "P2").Rules);

        platform.Decide(new PortfoliosClosed(["P2"], M("2025-03")));
        Assert.Equal(["sample-too-small"], Send("2025Q2", "P1").Rules);
    }

    [Fact]
    public void Sample_rules_do_not_apply_to_a_mandate_audited_as_grade_A()
    {
        platform.Decide(new StrategyDeclared("Core", Currency.GBP, ["Growth"]) { EligiblePortfolios = 100 });
        platform.Decide(new GradeAudited(Grade.A, Q("2025Q1"), Growth));

        Assert.Equal(["new-portfolio"], Send("2025Q1", "P1", "P2", "P3").Rules);
    }

    // Worked out in a shell: for p in P1 P2 P3 P4 P5 P6; do echo "$(printf "2025Q1:$p" | sha256sum) $p"; done | sort
    [Fact]
    public void A_draw_takes_the_lowest_hashes_whatever_the_order_or_case()
    {
        Assert.Equal(["P4", "P3", "P5"], RandomDraw.From(["P1", "P2", "P3", "P4", "P5", "P6"], 3, "2025Q1"));
        Assert.Equal(["p4", "p3", "p5"], RandomDraw.From(["p6", "p5", "p4", "p3", "p2", "p1"], 3, "2025Q1"));
    }

    private SubmissionResult Send(string quarter, params string[] portfolios) =>
        platform.Send(portfolios.SelectMany(portfolio => QuarterOf(quarter, portfolio)));
}
