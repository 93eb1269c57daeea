namespace Mpi.UnitTests;

/// <summary>One line of a file of valuations.</summary>
internal sealed record TestValuation(
    string Date,
    double? Value,
    double? Flow = null,
    double? Fees = null,
    string Reference = "P1"
)
{
    public string Mandate { get; init; } = "Growth";
    public string Currency { get; init; } = "GBP";
    public double? Bundled { get; init; }
    public double? Income { get; init; }
    public double? Tax { get; init; }
    public string? Estimated { get; init; }
    public int? Level { get; init; }
    public double? AccruedFees { get; init; }
}

/// <summary>Builds and sends valuations. In a file, row n (from 0) is at line n + 2.</summary>
internal static class TestValuations
{
    private const string Header =
        "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Market Value,Cash Flow,Fees,"
        + "Bundled Fees,Accrued Income,Reclaimable Tax,Estimated,Fair Value Level,Accrued Fees";

    /// <summary>
    /// By default, 37 month ends valued alternately at 1,000 and 1,010. December is at 1,000, and the last row is at
    /// line 38.
    /// </summary>
    public static List<TestValuation> TrackRecord(string reference = "P1", string to = "2024-12", int months = 36) =>
        [
            .. from monthsBack in Enumerable.Range(0, months + 1).Reverse()
            let month = M(to) - monthsBack
            select new TestValuation($"{month.LastDay:O}", month.Number % 2 == 0 ? 1000 : 1010, Reference: reference),
        ];

    /// <summary>Values at consecutive month ends, with no flows.</summary>
    public static List<TestValuation> MonthEnds(string reference, string from, params double[] values) =>
        [
            .. values.Select(
                (value, index) => new TestValuation($"{(M(from) + index).LastDay:O}", value, Reference: reference)
            ),
        ];

    /// <summary>An opening value at a month end, followed by the month-end values that the returns produce.</summary>
    public static List<TestValuation> Growing(
        string reference,
        string from,
        double opening,
        params IEnumerable<double> returns
    )
    {
        List<double> values = [opening];
        foreach (var rate in returns)
            values.Add(values[^1] * (1 + rate));

        return MonthEnds(reference, from, [.. values]);
    }

    public static string Csv(IEnumerable<TestValuation> days, string manager = "Acme") =>
        Lines(
            Header,
            days.Select(day =>
                $"{manager},{day.Mandate},{day.Reference},{day.Date},{day.Currency},{day.Value},{day.Flow},{day.Fees},"
                + $"{day.Bundled},{day.Income},{day.Tax},{day.Estimated},{day.Level},{day.AccruedFees}"
            )
        );

    public static string Lines(string header, params IEnumerable<string> rows) =>
        string.Concat(rows.Prepend(header).Select(line => $"{line}\n"));

    public static SubmissionResult SendValuations(this TestPlatform platform, params IEnumerable<TestValuation> days) =>
        platform.Send(Csv(days));

    /// <summary>Sends valuations, and asserts that they are accepted.</summary>
    public static TestPlatform GivenValuations(this TestPlatform platform, params IEnumerable<TestValuation> days) =>
        platform.GivenFile(Csv(days));

    /// <summary>Sends a file, and asserts that it is accepted.</summary>
    public static TestPlatform GivenFile(this TestPlatform platform, string file, string manager = "Acme")
    {
        var sent = platform.Send(file, manager);
        Assert.True(sent.Outcome == Outcome.Accepted, string.Join("\n", sent.Report.Findings));
        return platform;
    }

    public static ManagerReports Reports(this TestPlatform platform) =>
        platform.Pipeline.Publication.Managers["Acme"].Reports;
}
