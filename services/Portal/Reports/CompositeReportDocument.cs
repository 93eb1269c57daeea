using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Portal.Charts;
using Mpi.Portal.Pages;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Reports;

/// <summary>Builds the report on one composite.</summary>
/// <remarks>
/// An ordinary composite is compared with a benchmark. A fiduciary management composite is compared with its schemes'
/// liabilities. docs/composites.md defines the figures.
/// </remarks>
internal sealed class CompositeReportDocument(CompositeReport report, BlobStore blobs)
{
    private const int MaxProblemNotices = 5;

    private readonly CompositeDefinition definition = report.Definition;

    private bool IsFiduciary => definition.Weighting == Weighting.Relative;

    public ReportDocument Build(ManagerRegister manager, ResultsAsOf results)
    {
        var policy = report.Months.IsEmpty ? null : manager.Composites.PolicyOf(definition, report.Months[^1].Month);
        var policyText = policy is null ? "" : $"Portfolio returns: {policy.Describe()}. ";
        var returnKind = IsFiduciary ? "relative" : "gross";
        List<ReportSection> sections =
        [
            new(
                "Annual results",
                report.Months.IsEmpty
                    ? "The composite has had no member for a full month."
                    : $"A part of a year is not annualised. Assets are in {definition.Currency}, at the period's end. "
                        + $"The deviation is annualised, of {returnKind} returns over three years."
            )
            {
                Table = AnnualResults(),
            },
            new(IsFiduciary ? "Growth of 100 relative to the benchmarks" : "Growth of 100") { Chart = GrowthChart() },
            new("Periods", "Ending with the latest month. Nothing under a year is annualised.") { Table = Periods() },
            new(
                "Dispersion",
                $"Among the annual {returnKind} returns of the portfolios that were members all year. "
                    + "It is left out for five or fewer."
            )
            {
                Table = Dispersion(),
            },
            .. FindingsSection.Of(Findings(manager, results)),
            new(
                "About this report",
                $"{DescribeMethod()} {policyText}"
                    + "This report supports the firm's GIPS work. "
                    + "It is not a claim of compliance, which only the firm can make."
            ),
            new("Monthly results") { Table = MonthlyResults(), WorkbookOnly = true },
            new("Members") { Table = Members(), WorkbookOnly = true },
        ];

        var reportKind = IsFiduciary ? "fiduciary management" : "composite";
        var endDate = report.Months is [.., var last] ? $" to {last.Month.LastDay:d MMMM yyyy}" : "";
        return new ReportDocument(
            Title: definition.Name,
            Subtitle: $"{manager.Name}: {reportKind} report{endDate}",
            Notices: [.. Notices(results)],
            Sections: sections,
            Provenance: $"As at entry {results.Last.Number} of the journal",
            CreatedAt: results.Last.At
        );
    }

    private static string NameOf(CompositeSeries series) =>
        series switch
        {
            CompositeSeries.Relative => "Against liabilities",
            CompositeSeries.HedgeAdjusted => "Against hedge-adjusted",
            _ => $"{series}",
        };

    private static string YearLabel(CompositeYear year) =>
        year.To - year.From == 11 ? $"{year.To.Year}" : $"{year.From.LastDay:MMM}–{year.To.LastDay:MMM yyyy}";

    private IEnumerable<string> Notices(ResultsAsOf results)
    {
        if (results.HasInventedData)
            yield return ReportDocument.InventedDataNotice;
        if (definition.Simulated)
            yield return "This composite holds simulated portfolios. It is not actual performance.";
        foreach (var problem in report.Problems.Take(MaxProblemNotices))
            yield return problem;

        var unlisted = report.Problems.Count - MaxProblemNotices;
        if (unlisted > 0)
            yield return $"There are {unlisted} more, under Assumptions and omissions.";
    }

    private List<Finding> Findings(ManagerRegister manager, ResultsAsOf results)
    {
        var compositeFindings = report.Findings ?? FindingText.FromVersion1(report.Problems);
        return
        [
            .. compositeFindings.Select(finding => finding with { Subject = definition.Name }),
            .. ReadingAssumptions.ForComposites(manager.Code, results.EntriesOf(manager.Code), blobs),
        ];
    }

    private string DescribeMethod()
    {
        var text = definition.Weighting switch
        {
            Weighting.BeginValue => "Members are weighted by opening value.",
            Weighting.BeginValueFlows => "Members are weighted by opening value and day-weighted flows.",
            Weighting.Aggregate => "Members are treated as one portfolio.",
            Weighting.Equal => "Members are weighted equally.",
            _ => "Each scheme's net return is taken relative to its own benchmark, and schemes are weighted equally.",
        };
        if (definition.Benchmark is { } benchmark)
            text += $" The benchmark is {benchmark}.";
        if (definition.MinimumSize is { } size)
            text += $" The minimum size is {size:N0}.";
        if (definition.SignificantFlow is { } flow)
            text += $" A flow of {flow:0.##%} takes a portfolio out for the month.";
        return text;
    }

    private Sheet AnnualResults() =>
        Sheet.Of(
            report.Years.Reverse(),
            ("Period", YearLabel),
            ("Gross", year => IsFiduciary ? null : new Rate(year.Gross)),
            ("Net", year => new Rate(year.Net)),
            ("Benchmark", year => Rate.Of(year.Benchmark)),
            ("Against liabilities", year => Rate.Of(year.Relative)),
            ("Against hedge- adjusted", year => Rate.Of(year.HedgeAdjusted)),
            ("Deviation", year => Rate.Of(year.Deviation)),
            ("Benchmark deviation", year => Rate.Of(year.BenchmarkDeviation)),
            (IsFiduciary ? "Schemes" : "Portfolios", year => year.Portfolios),
            ("Assets", year => new Money(year.Assets)),
            ("Firm assets", year => year.FirmAssets is { } firm ? new Money(firm) : null),
            ("Share", year => Rate.Of(year.ShareOfFirm(definition)))
        );

    private TimeChart GrowthChart()
    {
        ChartSeries[] series = IsFiduciary
            ?
            [
                SeriesOf(NameOf(CompositeSeries.Relative), month => month.Relative),
                SeriesOf(NameOf(CompositeSeries.HedgeAdjusted), month => month.HedgeAdjusted),
            ]
            :
            [
                SeriesOf("Net", month => month.Net),
                SeriesOf("Gross", month => month.Gross),
                SeriesOf("Benchmark", month => month.Benchmark),
            ];
        return TimeChart.OfGrowth(series.Where(each => each.Returns.Count > 0));

        ChartSeries SeriesOf(string name, Func<CompositeMonth, double?> monthlyReturn) =>
            new(name, ReturnSeries.Of(report.Months, month => month.Month, monthlyReturn));
    }

    /// <summary>A fiduciary report shows only the relative series, and any other report shows only the rest.</summary>
    private bool ShowsSeries(CompositeSeries series) =>
        IsFiduciary == (series is CompositeSeries.Relative or CompositeSeries.HedgeAdjusted);

    private Sheet Periods() =>
        Sheet.Of(
            CompositePeriods.Of(report).Where(row => ShowsSeries(row.Series)),
            ("Series", row => NameOf(row.Series)),
            ("Period", row => DisplayFormat.Period(row.Figures.Period)),
            ("Cumulative", row => Rate.Of(row.Figures.Cumulative)),
            ("Annualised", row => Rate.Of(row.Figures.Annualised)),
            ("Deviation", row => Rate.Of(row.Figures.Deviation)),
            ("Information ratio", row => IsFiduciary ? row.Figures.InformationRatio : null),
            ("Maximum drawdown", row => Rate.Of(row.Figures.MaxDrawdown)),
            ("Absent because", row => row.Figures.AbsentBecause)
        );

    private Sheet Dispersion() =>
        Sheet.Of(
            from year in report.Years.Reverse()
            where year.Dispersion is not null
            select (year, dispersion: year.Dispersion!),
            ("Year", row => YearLabel(row.year)),
            ("Members", row => row.dispersion.Portfolios),
            ("Equal deviation", row => new Rate(row.dispersion.EqualWeighted)),
            ("Asset deviation", row => new Rate(row.dispersion.AssetWeighted)),
            ("High", row => new Rate(row.dispersion.High)),
            ("Upper quartile", row => new Rate(row.dispersion.UpperQuartile)),
            ("Median", row => new Rate(row.dispersion.Median)),
            ("Lower quartile", row => new Rate(row.dispersion.LowerQuartile)),
            ("Low", row => new Rate(row.dispersion.Low)),
            ("Range", row => new Rate(row.dispersion.High - row.dispersion.Low))
        );

    private Sheet MonthlyResults() =>
        Sheet.Of(
            report.Months,
            ("Month", month => month.Month),
            ("Gross", month => new Rate(month.Gross)),
            ("Net", month => new Rate(month.Net)),
            ("Benchmark", month => Rate.Of(month.Benchmark)),
            ("Against liabilities", month => Rate.Of(month.Relative)),
            ("Against hedge-adjusted", month => Rate.Of(month.HedgeAdjusted)),
            ("Portfolios", month => month.Portfolios),
            ("Assets", month => new Money(month.Assets))
        );

    private Sheet Members() =>
        Sheet.Of(
            blobs.Load(report.Members),
            ("Month", member => member.Month),
            ("Reference", member => member.Reference),
            ("Opening value", member => Money.Of(member.Opening)),
            ("Closing value", member => Money.Of(member.Closing)),
            ("Weight", member => Rate.Of(member.Weight)),
            ("Gross", member => Rate.Of(member.Gross)),
            ("Net", member => Rate.Of(member.Net)),
            ("Against liabilities", member => Rate.Of(member.Relative)),
            ("Against hedge-adjusted", member => Rate.Of(member.HedgeAdjusted)),
            ("Left out because", member => member.LeftOutBecause)
        );
}
