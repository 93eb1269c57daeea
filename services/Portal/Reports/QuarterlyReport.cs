using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Portal.Pages;
using Mpi.Publication.Domain;

namespace Mpi.Portal.Reports;

/// <summary>The public report on one currency's three indices. It is made of what subscribers were sent, and of nothing else.</summary>
/// <param name="releases">Up to and including the one that is reported.</param>
internal sealed class QuarterlyReport(List<IndexPublished> releases, bool invented)
{
    private const int MostRestatedPrinted = 40;

    private readonly IndexPublished release = releases[^1];

    private readonly ILookup<(Currency, RiskCategory, DateOnly), string> restatedIn = (
        from one in releases
        from month in one.Restated
        select (one, month)
    ).ToLookup(row => (row.month.Currency, row.month.Category, row.month.Month), row => row.one.ReleaseId);

    public static Month? BackHistoryOf(IEnumerable<IndexFigures> indices) =>
        indices
            .SelectMany(index => index.Months)
            .Where(month => month.BackHistory)
            .Max(month => (Month?)Month.Of(month.Month));

    public static string BasisOf(IndexPublished release) =>
        $"Release {release.ReleaseId}, methodology version {release.MethodologyVersion}, hash {release.Hash[..16]}";

    /// <summary>Every monthly figure, in the columns of <c>mpi export indices</c> and with its marks.</summary>
    public Sheet Months(Currency? currency = null) =>
        IndexSheet.Months(
            release.Indices.Where(index => index.Currency == (currency ?? index.Currency)),
            ("back_history", row => row.Month.BackHistory),
            ("restated_in", row =>
                restatedIn[(row.Index.Currency, row.Index.Category, row.Month.Month)].LastOrDefault()
            ),
            ("invented", _ => invented)
        );

    public ReportDocument Of(Currency currency)
    {
        List<IndexFigures> indices = [.. release.Indices.Where(index => index.Currency == currency)];
        var (backHistory, restated) = (BackHistoryOf(indices), Restated(currency));
        string?[] notices =
        [
            invented ? ReportDocument.Invented : null,
            release.Supersedes is { } old ? $"This version restates {old}. The changes are listed at the end." : null,
            backHistory is null
                ? null
                : $"Figures to {backHistory.Value.LastDay:MMMM yyyy} are back-history: they were supplied when the "
                    + "indices began, by managers that were then still in business.",
        ];
        ReportSection?[] parts =
        [
            new(
                "Returns",
                "Net of fees. Periods over a year are annualised. A dash is a period with a withheld or missing month."
            )
            {
                Table = Trailing(indices, figures => figures.AnnualisedReturn ?? figures.CumulativeReturn, _ => true),
            },
            new("Growth of 100") { Chart = new(Lines(Line.Growth), BackHistoryTo: backHistory) },
            new("Fall from peak") { Chart = new(Lines(Line.Drawdown), "0%;−0%;0%", backHistory) },
            new("Calendar years", "A part of a year shows the return of its months.")
            {
                Table = CalendarYears(indices),
            },
            new("Volatility", "The annualised standard deviation of monthly returns.")
            {
                Table = Trailing(
                    indices,
                    figures => figures.Volatility,
                    figures => figures.Period != "ytd" && figures.Months >= 12
                ),
            },
            new("Maximum drawdown")
            {
                Table = Trailing(
                    indices,
                    figures => figures.MaxDrawdown,
                    figures => figures.Period != "ytd" && figures.Months >= 12
                ),
            },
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
            restated.Rows.Count == 0
                ? null
                : new(
                    "Restated monthly returns",
                    restated.Rows.Count > MostRestatedPrinted
                        ? $"The latest {MostRestatedPrinted} of {restated.Rows.Count}. The workbook's monthly figures mark them all."
                        : "Every change since first publication. Earlier versions remain available."
                )
                {
                    Table = restated with { Rows = [.. restated.Rows.Take(MostRestatedPrinted)] },
                },
            new(
                "About these figures",
                "Each index is the mean of its managers' mandates, and each mandate the mean of its client portfolios. "
                    + $"A month with too few managers is withheld. {ReportDocument.Unofficial}"
            ),
            new("Monthly figures") { Table = Months(currency), WorkbookOnly = true },
        ];
        return new ReportDocument(
            $"{currency} peer indices",
            $"Quarter to {Quarter.Read(release.Quarter)!.Value.LastMonth.LastDay:d MMMM yyyy}, published "
                + $"{release.PublishedAt:d MMMM yyyy}",
            [.. notices.OfType<string>()],
            [.. parts.OfType<ReportSection>()],
            BasisOf(release),
            release.PublishedAt
        );

        List<Line> Lines(Func<string, ReturnSeries, Line> line) =>
            indices.ConvertAll(index => line($"{index.Category}", index.Series()));
    }

    private static Sheet ByCategory<T>(
        string heading,
        IEnumerable<T> rows,
        Func<T, object?> label,
        List<IndexFigures> indices,
        Func<IndexFigures, T, object?> cell
    ) =>
        new(
            [heading, .. indices.Select(index => $"{index.Category}")],
            [
                .. rows.Select(row => (object?[])[label(row), .. indices.Select(index => cell(index, row))])
                    .Where(row => row[1..].Any(value => value is not null)),
            ]
        );

    private static Sheet Trailing(
        List<IndexFigures> indices,
        Func<TrailingFigures, double?> figure,
        Func<TrailingFigures, bool> shown
    ) =>
        ByCategory(
            "Period",
            indices.SelectMany(index => index.Trailing).Where(shown).Select(figures => figures.Period).Distinct(),
            DisplayFormat.Period,
            indices,
            (index, period) =>
                Rate.Of(index.Trailing.Where(figures => figures.Period == period).Select(figure).FirstOrDefault())
        );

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
            from period in index.Percentiles.GroupBy(peers => peers.Period)
            select (index.Category, period),
            ("Index", row => row.Category),
            ("Period", row => DisplayFormat.Period(row.period.Key)),
            ("10th", row => At(row.period, 10)),
            ("25th", row => At(row.period, 25)),
            ("Median", row => At(row.period, 50)),
            ("75th", row => At(row.period, 75)),
            ("90th", row => At(row.period, 90)),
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

        static Rate? At(IEnumerable<PeerPercentile> period, int percentile) =>
            Rate.Of(period.FirstOrDefault(peers => peers.Percentile == percentile)?.Return);
    }

    private static ReportSection? Allocation(
        string heading,
        List<IndexFigures> indices,
        Func<IndexFigures, IReadOnlyList<Weight>> weights
    ) =>
        indices.SelectMany(weights).Where(weight => weight.Share != 0).Select(weight => weight.Name).Distinct().ToList()
            is [_, ..] names
            ? new(heading)
            {
                Table = ByCategory(
                    "Class",
                    names,
                    name => name,
                    indices,
                    (index, name) => Rate.Of(weights(index).FirstOrDefault(weight => weight.Name == name)?.Share)
                ),
            }
            : null;

    private Sheet Contributors(List<IndexFigures> indices) =>
        ByCategory<string>(
            "In the last month",
            ["Mandates", "Managers"],
            name => name,
            indices,
            (index, name) =>
                index.In(Quarter.Read(release.Quarter)!.Value.LastMonth) is { } last
                    ? name == "Mandates"
                        ? last.Mandates
                        : last.Managers
                    : null
        );

    private Sheet Restated(Currency currency) =>
        Sheet.Of(
            from one in releases.AsEnumerable().Reverse()
            from month in one.Restated
            where month.Currency == currency
            select (one.ReleaseId, month),
            ("Release", row => row.ReleaseId),
            ("Index", row => row.month.Category),
            ("Month", row => Month.Of(row.month.Month)),
            ("Was", row => Rate.Of(row.month.Old)),
            ("Became", row => Rate.Of(row.month.New)),
            ("Material", row => row.month.Material)
        );
}
