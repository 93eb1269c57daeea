using System.Text;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class FileTests
{
    private readonly TestPlatform platform = new();

    [Fact]
    public void Every_error_is_reported_and_the_file_changes_nothing()
    {
        var sent = platform.Send(
            TrackRecord()
                .In("2020-01", row => row with { Currency = "CHF" })
                .In("2020-02", row => row with { ReturnText = "about 1" })
                .In("2020-03", row => row with { DateText = "15/03/2020" })
        );

        Assert.Equal(
            [(2, "Currency", "CHF"), (3, "Returns", "about 1"), (4, "Value Date", "15/03/2020")],
            sent.Report.Findings.Where(finding => finding.Severity == Severity.Error)
                .Select(finding => (finding.Line!.Value, finding.Column!, finding.Value!))
        );
        Assert.Empty(platform.Pipeline.Constituents);
    }

    [Fact]
    public void Line_numbers_refer_to_the_original_file() =>
        Assert.Equal(
            7,
            platform
                .Send($"sep=,\nReturns for Acme\n\n{Csv(TrackRecord().In("2020-03", -1.5))}")
                .SingleFinding("total-loss")
                .Line
        );

    [Fact]
    public void Many_similar_findings_are_combined_at_the_first_line()
    {
        var finding = platform
            .Send([.. TrackRecord(), .. TrackRecord("P2").Select(row => row with { Currency = "CHF" })])
            .SingleFinding("unknown-currency");

        Assert.Equal(62, finding.Line);
        Assert.Contains("59 more rows", finding.Message);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Row.Header + "\n")]
    public void A_file_with_no_data_rows_is_refused(string text) =>
        Assert.Equal(["no-data-rows"], platform.Send(text).Rules);

    // 31 March 2024 was a Sunday, and Friday the 29th was Good Friday. Monday 31 August 2020 was a bank holiday.
    [Theory]
    [InlineData("2024-03", "29/03/2024", true)]
    [InlineData("2024-03", "28/03/2024", true)]
    [InlineData("2024-03", "30/03/2024", false)]
    [InlineData("2024-03", "27/03/2024", false)]
    [InlineData("2020-08", "28/08/2020", true)]
    [InlineData("2024-02", "28/02/2024", false)]
    [InlineData("2020-01", "31/01/1920", false)]
    public void A_month_ends_on_its_last_day_or_its_last_business_day(string month, string date, bool accepted) =>
        Assert.Equal(
            accepted,
            platform.Send(TrackRecord().In(month, row => row with { DateText = date })).Outcome == Outcome.Accepted
        );

    [Theory]
    [InlineData("39,60", true)]
    [InlineData("0.4,0.61", true)]
    [InlineData("40%,59%", true)]
    [InlineData("-10,110", true)]
    [InlineData(",100", true)]
    [InlineData("38.9,60", false)]
    [InlineData("0.4,0.62", false)]
    [InlineData("0.4%,0.6%", false)]
    [InlineData("0,0", false)]
    [InlineData("1e308,-1e308", false)]
    public void Each_allocation_totals_100_within_1(string weights, bool accepted)
    {
        Assert.Equal(
            accepted,
            platform.Send(TrackRecord().In("2024-12", row => row with { Assets = weights })).Validation.Errors == 0
        );
        Assert.Equal(
            accepted,
            platform.Send(TrackRecord().In("2024-12", row => row with { Currencies = weights })).Validation.Errors == 0
        );
    }

    [Fact]
    public void Weights_too_large_to_average_are_refused_even_if_they_total_100()
    {
        var text = Csv(TrackRecord().In("2024-12", row => row with { Assets = "1e308,-1e308", Currencies = "100," }));

        Assert.Contains("impossible-number", platform.Send(text.Replace(",GBP,USD", ",Alternative,USD")).Rules);
    }

    [Fact]
    public void The_largest_returns_that_are_accepted_cannot_stop_the_calculation()
    {
        platform.SendFromAll(
            TrackRecord(months: 120).Select(row => row with { Return = 1_000_000 }).WithPercentSigns()
        );

        platform.Approve();

        Assert.True(platform.Verify().Passed);
    }

    [Fact]
    public void One_portfolio_and_month_in_two_mandates_is_a_conflict_at_the_later_row()
    {
        var finding = platform
            .Send([
                .. TrackRecord(),
                .. TrackRecord("P2", mandate: "Income"),
                TrackRecord()[0] with
                {
                    Mandate = "Income",
                },
            ])
            .SingleFinding("conflicting-rows");

        Assert.Equal((122, "Mandate"), (finding.Line, finding.Column));
    }

    [Fact]
    public void Repeats_that_disagree_on_an_allocation_conflict_even_if_the_first_row_gives_none()
    {
        var last = TrackRecord()[^1];

        var sent = platform.Send([.. TrackRecord(), last with { Assets = "40,60" }, last with { Assets = "50,50" }]);

        Assert.Equal(63, sent.SingleFinding("conflicting-rows").Line);
    }

    [Fact]
    public void A_track_record_may_be_made_of_several_short_portfolios() =>
        Assert.Equal(
            Outcome.Accepted,
            platform.Send([.. TrackRecord("P1", "2023-06", 18), .. TrackRecord("P2", "2024-12", 18)]).Outcome
        );

    [Theory]
    [InlineData("2022-01", false)]
    [InlineData("2021-12", true)]
    public void A_track_record_is_unbroken_over_its_last_36_months(string gap, bool accepted) =>
        Assert.Equal(accepted, platform.Send(TrackRecord().Without(gap)).Outcome == Outcome.Accepted);

    [Fact]
    public void The_error_for_a_misspelt_mandate_suggests_the_nearest_known_name()
    {
        platform.Given([.. TrackRecord(), .. TrackRecord("P2", mandate: "Income")]);

        Assert.Contains(
            "meant Income (GBP)",
            platform.Send(QuarterOf("2025Q1", "P2", mandate: "Incmoe")).SingleFinding("short-track-record").Message
        );
    }

    [Fact]
    public void In_a_first_file_the_suggestion_is_a_similar_name_from_the_same_file() =>
        Assert.Contains(
            "meant Growth (GBP)",
            platform
                .Send(TrackRecord().In("2020-01", row => row with { Mandate = "Growth (old)" }))
                .SingleFinding("short-track-record")
                .Message
        );

    [Fact]
    public void A_known_name_in_another_currency_is_a_new_mandate() =>
        Assert.Contains(
            "short-track-record",
            platform
                .Given(TrackRecord())
                .Send(QuarterOf("2025Q1", "P2").Select(row => row with { Currency = "USD" }))
                .Rules
        );

    [Fact]
    public void The_same_file_again_changes_nothing_unless_another_came_between()
    {
        platform.Given(TrackRecord());
        Assert.Equal(Outcome.Unchanged, platform.Send(TrackRecord()).Outcome);

        platform.Given([new Row("P1", M("2024-12"), 0.02)]);
        Assert.Equal(Outcome.Accepted, platform.Send(TrackRecord()).Outcome);
        Assert.Equal(0.012, platform.MandateMonth("2024-12")!.Return);
    }

    [Fact]
    public void A_files_quarter_is_never_earlier_than_the_last_accepted_one() =>
        Assert.Equal(
            Q("2024Q4"),
            platform.Given(TrackRecord()).Send([new Row("P1", M("2021-05"), 0.02)]).Validation.Quarter
        );

    [Fact]
    public void Neither_a_take_on_file_nor_a_correction_is_late()
    {
        platform.Today = new DateTimeOffset(2025, 3, 1, 0, 0, 0, TimeSpan.Zero);

        Assert.False(platform.Send(TrackRecord()).Validation.Late);
        Assert.False(platform.Send([new Row("P1", M("2024-12"), 0.02)]).Validation.Late);
    }

    [Fact]
    public void A_possibly_truncated_file_needs_an_acknowledgement_unless_its_checksum_matches()
    {
        var text = Csv(TrackRecord()).TrimEnd();

        Assert.True(platform.Send(text).Validation.NeedsAcknowledgement);
        Assert.False(
            new TestPlatform()
                .Send(text, vouchedHash: BlobStore.HashOf(Encoding.UTF8.GetBytes(text)))
                .Validation.NeedsAcknowledgement
        );
    }

    [Fact]
    public void A_file_with_the_wrong_checksum_is_refused() =>
        Assert.Equal(["checksum"], platform.Send(Csv(TrackRecord()), vouchedHash: new string('0', 64)).Rules);

    [Theory]
    [InlineData("{0}  returns.csv\n", "utf-8")]
    [InlineData(
        "SHA256 hash of returns.csv:\r\n{0}\r\nCertUtil: -hashfile command completed successfully.\r\n",
        "utf-16"
    )]
    public void A_checksum_is_read_from_what_the_usual_tools_write(string format, string encoding)
    {
        // SHA-256 of "abc", from FIPS 180-2.
        const string Hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        var writer = Encoding.GetEncoding(encoding);
        byte[] file = [.. writer.Preamble, .. writer.GetBytes(string.Format(format, Hash.ToUpperInvariant()))];

        Assert.Equal(Hash, ChecksumFile.Read(new MemoryStream(file)));
        Assert.Equal(Hash, BlobStore.HashOf("abc"u8));
    }
}
