namespace Mpi.UnitTests;

/// <summary>Tests which portfolios count towards a mandate's monthly return.</summary>
public sealed class MandateReturnTests
{
    private const double Tolerance = 1e-15;

    private readonly TestPlatform platform = new();

    [Fact]
    public void A_mandates_return_is_the_arithmetic_mean_of_its_portfolios()
    {
        platform.Given([
            .. TrackRecord().In("2024-12", 0.01),
            .. TrackRecord("P2").In("2024-12", 0.02),
            new Row("P3", M("2024-12"), 0.06),
        ]);

        AssertMandateReturn("2024-12", (0.01 + 0.02 + 0.06) / 3, portfolios: 3);
    }

    [Fact]
    public void A_repeated_row_counts_once()
    {
        platform.Given([.. TrackRecord(), TrackRecord()[^1], new Row("P2", M("2024-12"), 0.02)]);

        AssertMandateReturn("2024-12", (0.012 + 0.02) / 2, portfolios: 2);
    }

    [Fact]
    public void A_series_with_no_reference_counts_as_one_and_gives_way_to_portfolios()
    {
        platform.Given([.. TrackRecord(""), new Row("P1", M("2024-12"), 0.02)]);

        AssertMandateReturn("2024-11", -0.008, portfolios: 1);
        AssertMandateReturn("2024-12", 0.02, portfolios: 1);
    }

    [Fact]
    public void A_new_portfolio_counts_from_the_next_quarter_and_its_backfill_never_does()
    {
        platform.Given(TrackRecord()).Given([.. QuarterOf("2025Q1"), .. TrackRecord("P2", "2025-03", 12, High)]);
        platform.Given([.. QuarterOf("2025Q2"), .. TrackRecord("P2", "2025-06", 24, High)]);

        AssertMandateReturn("2024-12", 0.012, portfolios: 1);
        AssertMandateReturn("2025-03", -0.008, portfolios: 1);
        AssertMandateReturn("2025-04", (0.012 + 0.032) / 2, portfolios: 2);
    }

    [Fact]
    public void A_portfolio_sent_in_a_second_file_of_the_take_on_quarter_counts_for_all_its_months()
    {
        platform.Given(TrackRecord()).Given(TrackRecord("P2", "2022-06", 6, High));

        AssertMandateReturn("2022-06", (0.012 + 0.032) / 2, portfolios: 2);
    }

    [Fact]
    public void A_portfolio_in_a_refused_file_does_not_count_as_sent()
    {
        platform.Given(TrackRecord()).Send([.. QuarterOf("2025Q1", "P2"), new Row("P1", M("2025-01"), -2)]);
        platform.Given([.. TrackRecord("P1", "2025-06", 6), .. TrackRecord("P2", "2025-06", 6)]);

        AssertMandateReturn("2025-06", 0.012, portfolios: 1);
    }

    [Fact]
    public void A_closed_portfolio_keeps_its_months()
    {
        platform
            .Given([.. TrackRecord(), .. TrackRecord("P2", swing: High)])
            .Given(new PortfoliosClosed(["P2"], M("2024-12")));
        platform.Given(QuarterOf("2025Q1"));

        AssertMandateReturn("2024-12", (0.012 + 0.032) / 2, portfolios: 2);
        AssertMandateReturn("2025-02", 0.012, portfolios: 1);
    }

    [Fact]
    public void A_moved_portfolio_counts_at_once_and_leaves_its_history_behind()
    {
        platform.Given([.. TrackRecord(), .. TrackRecord("P2", swing: High, mandate: "Income")]);
        platform.Given([.. QuarterOf("2025Q1"), .. TrackRecord("P2", "2025-03", 63, High)]);

        AssertMandateReturn("2024-12", 0.012, portfolios: 1);
        AssertMandateReturn("2025-02", (0.012 + 0.032) / 2, portfolios: 2);
        Assert.Equal(0.032, platform.MandateMonth("2024-12", "Income")!.Return);
    }

    [Fact]
    public void A_correction_changes_its_month_and_leaving_a_row_out_deletes_nothing()
    {
        platform.Given(TrackRecord()).Given([new Row("p1", M("2023-06"), 0.03, "GROWTH")]);

        Assert.Equal(
            TrackRecord().In("2023-06", 0.03).Select(row => (row.Month, row.Return)),
            platform.Mandate().Returns.Months.Select(month => (month.Month, month.Return))
        );
    }

    [Fact]
    public void A_known_month_resent_in_another_currency_keeps_its_return()
    {
        platform.Given(TrackRecord()).Given([new Row("P1", M("2024-12"), 0.03, Currency: "USD")]);

        AssertMandateReturn("2024-12", 0.012, portfolios: 1);
    }

    [Fact]
    public void A_retraction_removes_just_its_rows_and_the_same_file_brings_them_back()
    {
        List<Row> rows = [.. TrackRecord(), .. TrackRecord("P2", swing: High)];
        platform.Given(rows).Given(new RowsRetracted(M("2024-08"), M("2024-10"), "p2"));

        Assert.Equal(
            [2, 1, 1, 1, 2, 2],
            platform.Mandate().Returns.Months.TakeLast(6).Select(month => month.Portfolios)
        );

        platform.Given(rows);
        AssertMandateReturn("2024-10", (0.012 + 0.032) / 2, portfolios: 2);
    }

    [Fact]
    public void A_whole_month_of_a_mandate_can_be_retracted()
    {
        platform
            .Given([.. TrackRecord(), .. TrackRecord("P2", mandate: "Income")])
            .Given(new RowsRetracted(M("2024-06"), M("2024-06"), null, Growth));

        Assert.Null(platform.MandateMonth("2024-06"));
        Assert.NotNull(platform.MandateMonth("2024-06", "Income"));
    }

    [Fact]
    public void Voiding_a_correction_brings_back_the_earlier_return()
    {
        var correction = platform.Given(TrackRecord()).Send([new Row("P1", M("2024-12"), 0.03)]);
        platform.Given(QuarterOf("2025Q1")).Decide(new SubmissionVoided(correction.Number));

        Assert.Equal(Outcome.Voided, platform.LatestResult(correction.Number).Outcome);
        AssertMandateReturn("2024-12", 0.012, portfolios: 1);
        AssertMandateReturn("2025-03", -0.008, portfolios: 1);
    }

    [Fact]
    public void Voiding_the_take_on_file_refuses_the_files_that_depended_on_it()
    {
        var (takeOn, next) = (platform.Send(TrackRecord()), platform.Send(QuarterOf("2025Q1")));

        platform.Decide(new SubmissionVoided(takeOn.Number));

        Assert.Equal(["short-track-record", "assumed-unit"], platform.LatestResult(next.Number).Rules);
        Assert.Empty(platform.Pipeline.Constituents);
    }

    [Fact]
    public void Voiding_the_file_that_first_held_a_portfolio_makes_it_new_a_quarter_later()
    {
        var first = platform.Given(TrackRecord()).Given(QuarterOf("2025Q1")).Send(QuarterOf("2025Q1", "P2"));
        platform.Given([.. QuarterOf("2025Q2"), .. QuarterOf("2025Q2", "P2")]);
        AssertMandateReturn("2025-06", 0.012, portfolios: 2);

        platform.Decide(new SubmissionVoided(first.Number));

        AssertMandateReturn("2025-06", 0.012, portfolios: 1);
    }

    private void AssertMandateReturn(string month, double expected, int portfolios)
    {
        Assert.Equal(expected, platform.MandateMonth(month)!.Return, Tolerance);
        Assert.Equal(portfolios, platform.MandateMonth(month)!.Portfolios);
    }
}
