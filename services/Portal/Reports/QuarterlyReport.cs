using Mpi.FileWriting;
using Mpi.Performance;
using Mpi.Portal.Charts;
using Mpi.Portal.Pages;

namespace Mpi.Portal.Reports;

/// <summary>Builds the public quarterly report on one currency's three indices.</summary>
/// <remarks>Its figures come only from the data that subscribers are sent, so it reveals nothing private.</remarks>
/// <param name="releases">Every release up to and including the one to report on, oldest first.</param>
internal sealed class QuarterlyReport(List<IndexPublished> releases, bool hasInventedData)
{
    private const int MaxRestatedRows = 40;

    private readonly IndexPublished release = releases[^1];

    /// <summary>The IDs of the releases that restated each index month, oldest first.</summary>
    private readonly ILookup<(Currency, RiskCategory, DateOnly), string> restatedIn = releases
        .SelectMany(each => each.Restated, (each, change) => (each.ReleaseId, change))
        .ToLookup(row => (row.change.Currency, row.change.Category, row.change.Month), row => row.ReleaseId);

    private Month LastMonth => Quarter.Read(release.Quarter)!.Value.LastMonth;

    /// <summary>The footer text that identifies a release.</summary>
    public static string ProvenanceOf(IndexPublished release) =>
        $"Release {release.ReleaseId}, methodology version {release.MethodologyVersion}, hash {release.Hash[..16]}";

    /// <summary>
    /// Every monthly figure, in the columns of <c>mpi export indices</c>, with columns that mark back-history,
    /// restatements and invented data.
    /// </summary>
    /// <param name="currency">Null for all currencies.</param>
    public Sheet MonthlyFigures(Currency? currency = null) =>
        IndexSheet.Months(
            release.Indices.Where(index => currency is null || index.Currency == currency),
            ("back_history", row => row.Month.BackHistory),
            ("restated_in", row =>
                restatedIn[(row.Index.Currency, row.Index.Category, row.Month.Month)].LastOrDefault()
            ),
            ("invented", _ => hasInventedData)
        );

    public ReportDocument Build(Currency currency)
    {
        List<IndexFigures> indices = [.. release.Indices.Where(index => index.Currency == currency)];
        var series = indices.ConvertAll(index => ChartSeries.Of(index) with { Name = $"{index.Category}" });
        ReportSection?[] sections =
        [
            new(
                "Returns",
                "Net of fees. Periods over a year are annualised. A dash is a period with a withheld or missing month."
            )
            {
                Table = Trailing(indices, figures => figures.AnnualisedReturn ?? figures.CumulativeReturn, _ => true),
            },
            new("Growth of 100") { Chart = TimeChart.OfGrowth(series) },
            new("Fall from peak") { Chart = TimeChart.OfDrawdown(series) },
            new("Calendar years", "A part of a year shows the return of its months.")
            {
                Table = CalendarYears(indices),
            },
            new("Volatility", "The annualised standard deviation of monthly returns.")
            {
                Table = Trailing(indices, figures => figures.Volatility, IsYearOrLonger),
            },
            new("Maximum drawdown") { Table = Trailing(indices, figures => figures.MaxDrawdown, IsYearOrLonger) },
            Percentiles(indices),
            Allocation("Average asset allocation", indices, index => index.AssetAllocation),
            Allocation("Average currency allocation", indices, index => index.CurrencyAllocation),
            new(
                "Contributors",
                $"In all currencies, {release.Sufficiency.Managers} managers reported for the quarter, and "
                    + $"{release.Sufficiency.MissingManagers} that were due did not."
            )
            {
                Table = Contributors(indices),
            },
            Restatements(currency),
            new(
                "About these figures",
                "Each index is the mean of its managers' mandates, and each mandate the mean of its client portfolios. "
                    + $"A month with too few managers is withheld. {ReportDocument.Disclaimer}"
            ),
            new("Monthly figures") { Table = MonthlyFigures(currency), WorkbookOnly = true },
        ];
        return new ReportDocument(
            Title: $"{currency} peer indices",
            Subtitle: $"Quarter to {LastMonth.LastDay:d MMMM yyyy}, published {release.PublishedAt:d MMMM yyyy}",
            Notices: [.. Notices(series.Max(each => each.BackHistoryTo))],
            Sections: [.. sections.OfType<ReportSection>()],
            Provenance: ProvenanceOf(release),
            CreatedAt: release.PublishedAt
        );
    }

    private static bool IsYearOrLonger(TrailingFigures figures) => figures.Period != "ytd" && figures.Months >= 12;

    /// <summary>A table with a label column and one column per index. Rows with no values are left out.</summary>
    private static Sheet ByCategory<T>(
        string heading,
        IEnumerable<T> rows,
        Func<T, object?> label,
        List<IndexFigures> indices,
        Func<IndexFigures, T, object?> cell
    )
    {
        var filledRows = rows.Select(CellsOf).Where(cells => cells[1..].Any(value => value is not null));
        return new Sheet([heading, .. indices.Select(index => $"{index.Category}")], [.. filledRows]);

        object?[] CellsOf(T row) => [label(row), .. indices.Select(index => cell(index, row))];
    }

    /// <summary>A table of one statistic, with a row for each trailing period.</summary>
    private static Sheet Trailing(
        List<IndexFigures> indices,
        Func<TrailingFigures, double?> statistic,
        Func<TrailingFigures, bool> includePeriod
    )
    {
        var periods = indices
            .SelectMany(index => index.Trailing)
            .Where(includePeriod)
            .Select(figures => figures.Period)
            .Distinct();
        return ByCategory("Period", periods, DisplayFormat.Period, indices, Cell);

        object? Cell(IndexFigures index, string period) =>
            Rate.Of(index.Trailing.Where(figures => figures.Period == period).Select(statistic).FirstOrDefault());
    }

    private static Sheet CalendarYears(List<IndexFigures> indices)
    {
        var years = indices
            .SelectMany(index => index.Months)
            .Select(month => Month.Of(month.Month))
            .GroupBy(month => month.Year)
            .Select(months => (From: months.Min(), To: months.Max()))
            .OrderByDescending(year => year.To);
        return ByCategory(
            "Year",
            years,
            year =>
                year.To - year.From == 11
                    ? $"{year.To.Year}"
                    : $"{year.To.Year} ({year.From.LastDay:MMM} to {year.To.LastDay:MMM})",
            indices,
            (index, year) => Rate.Of(PeriodFigures.Of(index.Series(), "", year.From, year.To).Cumulative)
        );
    }

    private static ReportSection Percentiles(List<IndexFigures> indices)
    {
        var table = Sheet.Of(
            from index in indices
            from period in index.Percentiles.GroupBy(figure => figure.Period)
            select (index.Category, period),
            ("Index", row => row.Category),
            ("Period", row => DisplayFormat.Period(row.period.Key)),
            ("10th", row => ReturnAt(row.period, 10)),
            ("25th", row => ReturnAt(row.period, 25)),
            ("Median", row => ReturnAt(row.period, 50)),
            ("75th", row => ReturnAt(row.period, 75)),
            ("90th", row => ReturnAt(row.period, 90)),
            ("Mandates", row => row.period.First().Mandates)
        );
        return new(
            "Peer percentiles",
            table.Rows.Count == 0
                ? "No index has enough managers for percentiles to be shown without revealing their figures."
                : "Among the mandates that were in the index for the whole period."
        )
        {
            Table = table,
        };

        static Rate? ReturnAt(IEnumerable<PeerPercentile> period, int percentile) =>
            Rate.Of(period.FirstOrDefault(figure => figure.Percentile == percentile)?.Return);
    }

    private static ReportSection? Allocation(
        string heading,
        List<IndexFigures> indices,
        Func<IndexFigures, IReadOnlyList<Weight>> weights
    )
    {
        var heldClasses = indices
            .SelectMany(weights)
            .Where(weight => weight.Share != 0)
            .Select(weight => weight.Name)
            .Distinct()
            .ToList();
        if (heldClasses.Count == 0)
            return null;

        return new ReportSection(heading) { Table = ByCategory("Class", heldClasses, name => name, indices, Share) };

        object? Share(IndexFigures index, string name) =>
            Rate.Of(weights(index).FirstOrDefault(weight => weight.Name == name)?.Share);
    }

    private IEnumerable<string> Notices(Month? backHistoryTo)
    {
        if (hasInventedData)
            yield return ReportDocument.InventedDataNotice;
        if (release.Supersedes is { } superseded)
            yield return $"This version restates {superseded}. The changes are listed at the end.";
        if (backHistoryTo is { } month)
        {
            yield return $"Figures to {month.LastDay:MMMM yyyy} are back-history: they were supplied when the "
                + "indices began, by managers that were then still in business.";
        }
    }

    private Sheet Contributors(List<IndexFigures> indices)
    {
        return ByCategory<string>("In the last month", ["Mandates", "Managers"], name => name, indices, Count);

        object? Count(IndexFigures index, string name)
        {
            if (index.In(LastMonth) is not { } month)
                return null;

            return name == "Mandates" ? month.Mandates : month.Managers;
        }
    }

    /// <summary>The monthly returns that any release has restated, latest release first. Null if none has.</summary>
    private ReportSection? Restatements(Currency currency)
    {
        var table = Sheet.Of(
            from each in releases.AsEnumerable().Reverse()
            from change in each.Restated
            where change.Currency == currency
            select (each.ReleaseId, change),
            ("Release", row => row.ReleaseId),
            ("Index", row => row.change.Category),
            ("Month", row => Month.Of(row.change.Month)),
            ("Was", row => Rate.Of(row.change.Old)),
            ("Became", row => Rate.Of(row.change.New)),
            ("Material", row => row.change.Material)
        );
        if (table.Rows.Count == 0)
            return null;

        var text =
            table.Rows.Count > MaxRestatedRows
                ? $"The latest {MaxRestatedRows} of {table.Rows.Count}. The workbook's monthly figures mark them all."
                : "Every change since first publication. Earlier versions remain available.";
        return new ReportSection("Restated monthly returns", text)
        {
            Table = table with { Rows = [.. table.Rows.Take(MaxRestatedRows)] },
        };
    }
}
