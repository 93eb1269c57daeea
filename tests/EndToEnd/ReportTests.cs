using System.Text;
using ClosedXML.Excel;
using UglyToad.PdfPig;

namespace Mpi.EndToEndTests;

/// <summary>Checks the contents of the PDF, Excel and CSV reports.</summary>
public sealed class ReportTests(SharedServers servers)
{
    [Fact]
    public async Task The_quarterly_and_manager_reports_give_the_figures_with_their_marks()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await platform.SubmitAsync("Acme", SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2022, 3), 0.027m)));
        await platform.ApproveAsync();

        // A year of 2.2% and −1.8% in turn is (1.022 × 0.982)^6 − 1 = 2.18%, with a volatility of 2% × √12 = 6.93%.
        var quarterly = await PdfAsync(platform, "quarterly", "GBP");
        Assert.Contains("1 year 2.18%", quarterly);
        Assert.Contains("1 year 6.93%", quarterly);
        Assert.Contains("Figures to December 2024 are back-history", quarterly);
        Assert.Contains("2024Q4-v2 MEDIUM Mar 2022 2.20% 2.40% yes", quarterly);
        Assert.DoesNotContain("Invented", quarterly);
        Assert.All(SampleReturns.Managers, manager => Assert.DoesNotContain(manager, quarterly));
        Assert.DoesNotContain("Restated", await PdfAsync(platform, "quarterly", "GBP", "--release", "2024Q4-v1"));
        Assert.Contains("EUR peer indices", await PdfAsync(platform, "quarterly", "EUR"));

        // Cedar has the largest edge: (1.023 × 0.983)^6 − 1 = 3.41%.
        var manager = await PdfAsync(platform, "manager", "Cedar");
        Assert.Contains("Core (GBP) 1 year 3.41% 2.18% 1.23% 1 3 1", manager);
        Assert.DoesNotContain("Acme", manager);

        using var http = new HttpClient();
        var march = (await http.GetStringAsync($"{platform.Url}/api/v1/reports/indices?format=csv"))
            .Split('\n')[3]
            .TrimEnd();
        Assert.Matches("^GBP,MEDIUM,2022-03-31,0.024,[0-9.]+,3,3,true,2024Q4-v2,false$", march);
        (await platform.TryRunAsync("report", "manager", "Nobody", "--output", platform.PathOf("x.pdf"))).AssertRefused(
            "No manager is called"
        );
    }

    [Fact]
    public async Task Both_composite_reports_are_made_and_a_name_that_looks_like_a_formula_stays_text()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.MpiAsync("manager", "add", "Acme");

        // The scheme gains 1% a month, and its liabilities 0.5%.
        Month[] months = [.. Enumerable.Range(0, 37).Select(index => new Month(2021, 12) + index)];
        await SendAsync(
            "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Market Value,Cash Flow",
            months.Select((month, index) => $"Acme,Core,=1+1,{month.LastDay:O},GBP,{1e6 * Math.Pow(1.01, index):0.00},")
        );
        await SendAsync(
            "Investment Manager Reference,Value Date,Liability Return",
            months[1..].Select(month => $"=1+1,{month.LastDay:O},0.5%")
        );
        await File.WriteAllTextAsync(
            platform.PathOf("composites.csv"),
            "Composite,Currency,Method\n=1+1,GBP,equal\n<script>,GBP,relative\n"
        );
        await platform.MpiAsync("gips", "define", "Acme", platform.PathOf("composites.csv"), "--reason", "At take-on");

        // 1.01^12 − 1 = 12.68%, and (1.01 / 1.005)^12 − 1 = 6.14%.
        Assert.Contains("2024 12.68% 12.68%", await PdfAsync(platform, "composite", "Acme", "=1+1"));
        var fiduciary = await PdfAsync(platform, "composite", "Acme", "<script>");
        Assert.StartsWith("<script> Acme: fiduciary management report", fiduciary);
        Assert.Contains("2024 12.68% 6.14%", fiduciary);
        Assert.Contains("not a claim of compliance", fiduciary);

        await platform.MpiAsync("report", "composite", "Acme", "=1+1", "--output", platform.PathOf("report.xlsx"));
        using var workbook = new XLWorkbook(platform.PathOf("report.xlsx"));
        Assert.DoesNotContain(workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
        Assert.Equal("=1+1", workbook.Worksheet("Members").Cell(2, 2).GetText());
        Assert.Equal(Math.Pow(1.01, 12) - 1, workbook.Worksheet("Annual results").Cell(2, 3).GetDouble(), 7);

        async Task SendAsync(string header, IEnumerable<string> rows) =>
            (
                await platform.SubmitAsync("Acme", Encoding.UTF8.GetBytes(string.Join('\n', [header, .. rows, ""])))
            ).AssertSucceeded();
    }

    /// <summary>Generates a PDF report and returns its words in the order in which they were written.</summary>
    private static async Task<string> PdfAsync(TestPlatform platform, params string[] report)
    {
        await platform.MpiAsync(["report", .. report, "--output", platform.PathOf("report.pdf")]);
        using var pdf = PdfDocument.Open(await File.ReadAllBytesAsync(platform.PathOf("report.pdf")));
        return string.Join(' ', pdf.GetPages().SelectMany(page => page.GetWords()).Select(word => word.Text));
    }
}
