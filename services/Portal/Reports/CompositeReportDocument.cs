using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Portal.Pages;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Reports;

/// <summary>A composite's report: against a benchmark, or for a fiduciary manager against its schemes' liabilities.</summary>
internal sealed class CompositeReportDocument(CompositeReport report, BlobStore blobs)
{
    private const int MostProblems = 5;

    private readonly CompositeDefinition definition = report.Definition;

    private bool IsFiduciary => definition.Weighting == Weighting.Relative;

    public ReportDocument Write(ManagerRegister manager, ResultsAsOf cut)
    {
        var policy = report.Months.IsEmpty ? null : manager.Composites.PolicyOf(definition, report.Months[^1].Month);
        string?[] notices =
        [
            cut.HasInventedData ? ReportDocument.Invented : null,
            definition.Simulated ? "This composite holds simulated portfolios. It is not actual performance." : null,
            .. report.Problems.Take(MostProblems),
            report.Problems.Count > MostProblems
                ? $"There are {report.Problems.Count - MostProblems} more, under Assumptions and omissions."
                : null,
        ];
        List<ReportSection> parts =
        [
            new(
                "Annual results",
                report.Months.IsEmpty
                    ? "The composite has had no member for a full month."
                    : $"A part of a year is not annualised. Assets are in {definition.Currency}, at the period's end. "
                        + "The deviation is annualised, "
                        + $"of {(IsFiduciary ? "relative" : "gross")} returns over three years."
            )
            {
                Table = Annual(),
            },
            new(IsFiduciary ? "Growth of 100 relative to the benchmarks" : "Growth of 100") { Chart = Growth() },
            new("Periods", "Ending with the latest month. Nothing under a year is annualised.") { Table = Periods() },
            new(
                "Dispersion",
                $"Among the annual {(IsFiduciary ? "relative" : "gross")} returns of the portfolios that were members all year. "
                    + "It is left out for five or fewer."
            )
            {
                Table = Dispersion(),
            },
            .. FindingsSection.Of([
                .. (report.Findings ?? FindingText.FromVersion1(report.Problems)).Select(finding =>
                    finding with
                    {
                        Subject = definition.Name,
                    }
                ),
                .. ReadingAssumptions.ForComposites(manager.Code, cut.EntriesOf(manager.Code), blobs),
            ]),
            new(
                "About this report",
                $"{Method()} {(policy is null ? "" : $"Portfolio returns: {policy.Describe()}. ")}"
                    + "This report supports the firm's GIPS work. It is no claim of compliance, which only the firm can make."
            ),
            new("Monthly results") { Table = Months(), WorkbookOnly = true },
            new("Members") { Table = Members(), WorkbookOnly = true },
        ];
        return new ReportDocument(
            definition.Name,
            $"{manager.Name}: {(IsFiduciary ? "fiduciary management" : "composite")} "
                + $"report{(report.Months is [.., var last] ? $" to {last.Month.LastDay:d MMMM yyyy}" : "")}",
            [.. notices.OfType<string>()],
            parts,
            $"As at entry {cut.Last.Number} of the journal",
            cut.Last.At
        );
    }

    private static string NameOf(CompositeSeries series) =>
        series switch
        {
            CompositeSeries.Relative => "Against liabilities",
            CompositeSeries.HedgeAdjusted => "Against hedge-adjusted",
            _ => $"{series}",
        };

    private static string Span(CompositeYear year) =>
        year.To - year.From == 11 ? $"{year.To.Year}" : $"{year.From.LastDay:MMM}–{year.To.LastDay:MMM yyyy}";

    private string Method() =>
        definition.Weighting switch
        {
            Weighting.BeginValue => "Members are weighted by opening value.",
            Weighting.BeginValueFlows => "Members are weighted by opening value and day-weighted flows.",
            Weighting.Aggregate => "Members are treated as one portfolio.",
            Weighting.Equal => "Members are weighted equally.",
            _ => "Each scheme's net return is taken relative to its own benchmark, and schemes are weighted equally.",
        }
        + (definition.Benchmark is { } benchmark ? $" The benchmark is {benchmark}." : "")
        + (definition.MinimumSize is { } size ? $" The minimum size is {size:N0}." : "")
        + (
            definition.SignificantFlow is { } flow
                ? $" A flow of {flow:0.##%} takes a portfolio out for the month."
                : ""
        );

    private Sheet Annual() =>
        Sheet.Of(
            report.Years.Reverse(),
            ("Period", Span),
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

    private Chart Growth()
    {
        (string, Func<CompositeMonth, double?>)[] series = IsFiduciary
            ?
            [
                (NameOf(CompositeSeries.Relative), month => month.Relative),
                (NameOf(CompositeSeries.HedgeAdjusted), month => month.HedgeAdjusted),
            ]
            : [("Net", month => month.Net), ("Gross", month => month.Gross), ("Benchmark", month => month.Benchmark)];
        return new Chart([
            .. series
                .Select(line =>
                    Line.Growth(line.Item1, ReturnSeries.Of(report.Months, month => month.Month, line.Item2))
                )
                .Where(line => line.Points.Count > 0),
        ]);
    }

    private Sheet Periods() =>
        Sheet.Of(
            CompositePeriods
                .Of(report)
                .Where(row => IsFiduciary == row.Series is CompositeSeries.Relative or CompositeSeries.HedgeAdjusted),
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
            select (year, spread: year.Dispersion!),
            ("Year", row => Span(row.year)),
            ("Members", row => row.spread.Portfolios),
            ("Equal deviation", row => new Rate(row.spread.EqualWeighted)),
            ("Asset deviation", row => new Rate(row.spread.AssetWeighted)),
            ("High", row => new Rate(row.spread.High)),
            ("Upper quartile", row => new Rate(row.spread.UpperQuartile)),
            ("Median", row => new Rate(row.spread.Median)),
            ("Lower quartile", row => new Rate(row.spread.LowerQuartile)),
            ("Low", row => new Rate(row.spread.Low)),
            ("Range", row => new Rate(row.spread.High - row.spread.Low))
        );

    private Sheet Months() =>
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
