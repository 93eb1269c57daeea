namespace Mpi.UnitTests;

public sealed class ReturnUnitTests
{
    private readonly TestPlatform platform = new();

    // The sizes alternate, so the median is their mean.
    [Theory]
    [InlineData(0.05, 0.05, 0.05)]
    [InlineData(0.03, 0.07, 0.07)]
    [InlineData(0.15, 0.15, 0.0015)]
    [InlineData(0.02, 0.28, 0.0028)]
    [InlineData(0.0501, 0.0501, null)]
    [InlineData(0.1499, 0.1499, null)]
    public void The_median_return_decides_the_unit_of_a_first_file(double odd, double even, double? december)
    {
        var sent = platform.Send(
            TrackRecord().Select(row => row with { Return = row.Month.Number % 2 == 0 ? even : -odd })
        );

        Assert.Equal(december, sent.Outcome == Outcome.Accepted ? platform.MandateMonth("2024-12")!.Return : null);
    }

    [Fact]
    public void Zeros_are_ignored_when_inferring_the_unit()
    {
        var sent = platform.Send(
            TrackRecord().Select(row => row.Month.Year < 2024 ? row with { Return = 0 } : row).AsBarePercentages()
        );

        Assert.Equal(0.012, platform.MandateMonth("2024-12")!.Return);
        Assert.Contains(sent.Report.Reading, sentence => sentence.Contains("read as percentages"));
    }

    [Fact]
    public void A_percent_sign_or_heading_overrides_the_recorded_unit()
    {
        platform.Register("Acme", unit: ReturnUnit.Fraction).Given(TrackRecord().WithPercentSigns());
        platform.Send(Csv(Series("P1", "2025-01", 0.01, 0.02, 0.03)).Replace("Returns", "Returns (%)"));

        Assert.Equal(0.012, platform.MandateMonth("2024-12")!.Return);
        Assert.Equal(0.0003, platform.MandateMonth("2025-03")!.Return);
    }

    [Fact]
    public void A_return_in_brackets_is_negative()
    {
        platform.Given(TrackRecord().WithPercentSigns().In("2024-12", row => row with { ReturnText = "(1.15%)" }));

        Assert.Equal(-0.0115, platform.MandateMonth("2024-12")!.Return);
    }

    [Fact]
    public void An_ambiguous_later_file_uses_the_unit_of_the_first_file()
    {
        platform.Given(TrackRecord().AsBarePercentages()).Given(Series("P1", "2025-01", 0.08, 0.09, 0.1));

        Assert.Equal(0.001, platform.MandateMonth("2025-03")!.Return);
    }

    [Fact]
    public void A_refused_file_sets_no_unit()
    {
        platform.Send(TrackRecord(months: 12).AsBarePercentages());

        Assert.Equal(Outcome.Accepted, platform.Send(TrackRecord()).Outcome);
    }

    [Fact]
    public void A_later_file_in_the_other_unit_is_refused_until_an_operator_confirms_it()
    {
        var sent = platform.Given(TrackRecord()).Send(Series("P1", "2025-01", 0.5, 0.6, 0.7));
        Assert.Contains("recorded for your firm is fractions", sent.SingleFinding("unit-in-doubt").Message);

        platform.Decide(new UnitConfirmed(sent.Number, ReturnUnit.Percent));

        Assert.Equal(Outcome.Accepted, platform.LatestResult(sent.Number).Outcome);
        Assert.Equal(0.007, platform.MandateMonth("2025-03")!.Return);
    }

    [Fact]
    public void A_confirmation_is_for_one_file_only()
    {
        var sent = platform.Given(TrackRecord()).Send(Series("P1", "2025-01", 0.5, 0.6, 0.7));
        platform.Decide(new UnitConfirmed(sent.Number, ReturnUnit.Percent));

        Assert.Equal(Outcome.Refused, platform.Send(Series("P1", "2025-04", 0.4, 0.5, 0.6)).Outcome);
    }

    [Fact]
    public void A_newly_recorded_unit_applies_only_to_later_files()
    {
        platform
            .Given(TrackRecord())
            .Given(new UnitRecorded(ReturnUnit.Percent))
            .Given(Series("P1", "2025-01", 0.5, 0.6, 0.7));
        platform.Decide(new RecalculationRequested());

        Assert.Equal(
            (0.012, 0.007),
            (platform.MandateMonth("2024-12")!.Return, platform.MandateMonth("2025-03")!.Return)
        );
    }
}
