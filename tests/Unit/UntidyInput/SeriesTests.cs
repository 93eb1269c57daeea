using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Portal.Pages;
using Mpi.SeriesFiles;

namespace Mpi.UnitTests;

public sealed class SeriesTests
{
    [Fact]
    public async Task Daily_levels_give_the_returns_between_month_ends()
    {
        var prices = RandomFiles.Prices(new Random(1));
        var file = RandomFiles.Csv([.. prices, prices[^1] with { Day = new DateOnly(2025, 4, 10), B = 70 }]);

        var run = await OfflineCommand.RunAsJsonAsync("stats", file, "--column", "B", "--levels");

        Assert.Equal(2, (int)run.Json["months"]!);
        Assert.Equal((double)(prices[^1].B / prices[0].B) - 1, run.Json.Number("cumulative_return"), 12);
        Assert.Equal("part-month-left-out", (string?)Assert.Single(run.Json["findings"]!.AsArray())!["rule"]);
    }

    [Theory]
    [InlineData("10%", 1)]
    [InlineData("13%", 0)]
    public async Task Success_can_be_measured_on_levels(string target, double rate)
    {
        var file = Monthly("Fund", 13, index => $"{100 + index}");

        var run = await OfflineCommand.RunAsJsonAsync(
            "success",
            file,
            "--column",
            "Fund",
            "--levels",
            "--objective",
            "target-return",
            "--years",
            "1",
            "--target",
            target
        );

        Assert.Equal((1, rate), ((int)run.Json["windows"]!, run.Json.Number("success_rate")));
    }

    [Fact]
    public async Task Cash_that_is_read_alone_has_the_unit_of_the_files_other_columns()
    {
        var file = Monthly("Fund,Cash", 12, index => $"{(index % 2 == 0 ? 2.5 : -1.5)},0.03");

        Assert.Equal(
            Math.Pow(1.0003, 12) - 1,
            (await OfflineCommand.RunAsJsonAsync("stats", file, "--column", "Cash")).Json.Number("cumulative_return"),
            12
        );
    }

    [Theory]
    [InlineData("0.4")]
    [InlineData("0.1")]
    [InlineData("0.04")]
    public async Task Cash_that_cannot_be_in_the_funds_unit_is_refused(string cash)
    {
        var file = Monthly("Fund,Cash", 12, index => $"{(index % 2 == 0 ? 0.025 : -0.015)},{cash}");

        var run = await OfflineCommand.RunAsync("stats", file, "--column", "Fund", "--risk-free", "Cash");

        Assert.Equal(1, run.Status);
        Assert.Contains("--unit", run.Error);
    }

    [Fact]
    public async Task Year_to_date_figures_draw_a_warning_and_smooth_cash_rates_and_volatile_returns_do_not()
    {
        var returns = RandomFiles.Returns(new Random(3));
        var file = Monthly("Ytd,Cash,Fund", 24, index =>
            $"{returns.Take((index / 12 * 12)..(index + 1)).Sum(month => month.Percent + 3)}%,{0.1 + (index * 0.02):0.00}%,{returns[index].Percent}%"
        );

        Assert.Contains("year-to-date", (await OfflineCommand.RunAsJsonAsync("stats", file, "--column", "Ytd")).Error);
        Assert.Empty((await OfflineCommand.RunAsJsonAsync("stats", file, "--column", "Cash")).Error);
        Assert.Empty((await OfflineCommand.RunAsJsonAsync("stats", file, "--column", "Fund")).Error);
    }

    [Fact]
    public void A_marker_in_a_submission_leaves_that_portfolio_out_of_the_month()
    {
        var platform = new TestPlatform();
        var rows = TrackRecord("P2").AsBarePercentages().In("2024-06", row => row with { ReturnText = "-99.99" });

        var sent = platform.Send([.. TrackRecord().In("2024-06", 0.004).AsBarePercentages(), .. rows]);

        Assert.Equal(115, sent.SingleFinding("missing-marker").Line);
        Assert.Equal(
            (0.004, 1),
            (platform.MandateMonth("2024-06")!.Return, platform.MandateMonth("2024-06")!.Portfolios)
        );
    }

    [Fact]
    public void Benchmarks_can_be_filed_as_levels()
    {
        var platform = new TestPlatform();
        var file = new Document(
            "levels.csv",
            platform.Blobs.Put(System.Text.Encoding.UTF8.GetBytes(Monthly("Index", 3, index => $"{100 << index}")))
        );
        var request = new FileReference(ReferenceKind.Benchmarks, file, TestPlatform.Operator);

        Assert.Contains("--levels", ReferenceFile.Prepare(request, null, platform.Blobs).Refusal);
        var filed = ReferenceFile.Prepare(request with { Levels = true }, null, platform.Blobs).Value;
        Assert.Equal(
            [(M("2023-02"), 1.0), (M("2023-03"), 1.0)],
            ReferenceTable.Load(filed, platform.Blobs).Monthly("Index")!.Months
        );
    }

    [Theory]
    [InlineData("31/03/2025,1%\n30/06/2025,1%\n30/09/2025,1%\n31/12/2025,1%", "quarterly")]
    [InlineData("31/12/2023,5%\n31/12/2024,5%", "yearly")]
    [InlineData("31/10/2025,1%\n30/11/2025,1%", "consecutive months")]
    [InlineData("30/09/2025,100\n31/10/2025,104\n30/11/2025,108\n31/12/2025,112", "look like prices or values")]
    public void Compare_refuses_what_is_not_a_run_of_monthly_returns(string pasted, string says)
    {
        var (series, findings) = PastedReturns.Of(pasted, new SeriesOptions { Unit = ReturnUnit.Percent });

        Assert.Null(series);
        Assert.Contains(says, Assert.Single(findings).Message);
    }

    [Fact]
    public void Compare_takes_month_end_values_when_it_is_told_so()
    {
        var (series, _) = PastedReturns.Of(
            "30/09/2025,100\n31/10/2025,104\n30/11/2025,108\n31/12/2025,112",
            new SeriesOptions { Levels = true }
        );

        Assert.Equal(0.12, series!.Months.Aggregate(1.0, (value, month) => value * (1 + month.Return)) - 1, 12);
    }

    private static string Monthly(string headings, int months, Func<int, string> cells) =>
        TestValuations.Lines(
            $"Date,{headings}",
            Enumerable.Range(0, months).Select(index => $"{(M("2023-01") + index).LastDay:O},{cells(index)}")
        );
}
