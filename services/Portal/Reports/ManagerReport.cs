using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Portal.Charts;
using Mpi.Portal.Pages;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Reports;

/// <summary>Builds the report that compares one manager's mandates with their peers, as at a release.</summary>
/// <remarks>It holds no figure of any other manager.</remarks>
/// <param name="published">The results that the release was made from.</param>
/// <param name="current">The latest results, for objectives and models, which are not part of a release.</param>
internal sealed class ManagerReport(
    string manager,
    IndexPublished release,
    ResultsAsOf published,
    ResultsAsOf current,
    BlobStore blobs
)
{
    private const int ChartMonths = 60;

    private readonly Quarter quarter = Quarter.Read(release.Quarter)!.Value;
    private readonly List<IndexConstituent> mandates = published.Constituents.FindAll(constituent =>
        constituent.Manager == manager
    );

    public ReportDocument Build()
    {
        var managerName = current.RegisterOf(manager).Name;
        List<ReportSection> sections =
        [
            new(
                "Mandates",
                mandates.Count == 0
                    ? "None had been taken on by this release."
                    : "Risk is over the latest window. A mandate stays in its category until the operator moves it."
            )
            {
                Table = RiskTable(),
            },
            new("Recommended moves") { Table = RecommendedMoves() },
            new(
                "Against peers",
                "Annualised, net of fees. Rank 1 is the highest return among the mandates that were in the index for the "
                    + "whole period."
            )
            {
                Table = PeerRanks(),
            },
            new(
                "Asset allocation against peers",
                "Your allocation at the quarter's end, with the index's average in brackets."
            )
            {
                Table = Allocations(),
            },
            new("Objectives", "The share of rolling windows in which each was met, as it now stands.")
            {
                Table = Objectives(),
            },
            new(
                "Holdings-based returns",
                "The last twelve months, as they now stand. These are model returns, and enter no index."
            )
            {
                Table = ModelReturns(),
            },
            new(
                "Money-weighted returns",
                "Each valued portfolio's internal rate of return, on actual days, as it now stands."
            )
            {
                Table = MoneyWeightedReturns(),
                WorkbookOnly = true,
            },
            .. mandates.Select(GrowthChart),
            .. FindingsSection.Of(Findings()),
            new("About these figures", ReportDocument.Disclaimer),
            new("Monthly returns") { Table = MonthlyReturns(), WorkbookOnly = true },
        ];

        // The first section stays even if its table is empty, because its text says that there are no mandates.
        var laterSections = sections[1..].Where(section => section.Table is not { Rows.Count: 0 });
        return new ReportDocument(
            Title: managerName,
            Subtitle: $"Manager report for the quarter to {quarter.LastMonth.LastDay:d MMMM yyyy}",
            Notices: [.. Notices(managerName)],
            Sections: [sections[0], .. laterSections],
            Provenance: QuarterlyReport.ProvenanceOf(release),
            CreatedAt: release.PublishedAt
        );
    }

    private IEnumerable<string> Notices(string managerName)
    {
        if (published.HasInventedData)
            yield return ReportDocument.InventedDataNotice;
        if (release.Supersedes is { } superseded)
            yield return $"The indices here are those of {release.ReleaseId}, which restates {superseded}.";
        yield return $"Confidential to {managerName}.";
    }

    /// <summary>The index for the mandate's currency, and for its risk category in the given quarter.</summary>
    private IndexFigures? IndexOf(IndexConstituent constituent, Quarter inQuarter) =>
        release.Indices.FirstOrDefault(index =>
            index.Currency == constituent.Mandate.Currency && index.Category == constituent.CategoryIn(inQuarter)
        );

    private Sheet RiskTable() =>
        Sheet.Of(
            mandates,
            ("Mandate", constituent => constituent.Mandate.Name),
            ("Currency", constituent => constituent.Mandate.Currency),
            ("Category", constituent => constituent.CategoryIn(quarter)),
            ("Measured", constituent => constituent.Risk.Latest?.Category),
            ("Grade", constituent => constituent.Risk.Standing.GradeIn(quarter)),
            ("Volatility", constituent => Rate.Of(constituent.Risk.Latest?.Volatility)),
            ("Drawdown", constituent => Rate.Of(constituent.Risk.Latest?.Drawdown)),
            ("In its index", constituent =>
                constituent.MembershipIn(quarter.LastMonth) == IndexMembership.Member
                && constituent.Returns.Months.Any(month => month.Month == quarter.LastMonth)
            )
        );

    private Sheet RecommendedMoves() =>
        Sheet.Of(
            from constituent in mandates
            let move = constituent.RecommendationIn(quarter)
            where move is not null
            select (constituent.Mandate, move),
            ("Mandate", row => row.Mandate),
            ("From", row => row.move.From),
            ("To", row => row.move.To),
            ("Because", row => row.move.Because)
        );

    private Sheet PeerRanks() =>
        Sheet.Of(
            from constituent in mandates
            from years in PeerRank.Periods
            let rank = PeerRank.Calculate(
                years,
                constituent,
                published.Constituents,
                quarter,
                published.Methodology.In(quarter)
            )
            where rank is not null
            select (
                constituent,
                rank,
                Index: IndexOf(constituent, quarter)?.TrailingFor($"{years}y")?.AnnualisedReturn
            ),
            ("Mandate", row => row.constituent.Mandate),
            ("Period", row => DisplayFormat.Period($"{row.rank.Years}y")),
            ("Return", row => new Rate(row.rank.Return)),
            ("Index", row => Rate.Of(row.Index)),
            ("Difference", row => Rate.Of(row.rank.Return - row.Index)),
            ("Rank", row => row.rank.Rank),
            ("Out of", row => row.rank.Rank is null ? null : row.rank.MandateCount),
            ("Quartile", row => row.rank.Quartile)
        );

    private Sheet Allocations()
    {
        List<object?[]> rows = [];
        foreach (var constituent in mandates)
        {
            var lastMonth = constituent.Returns.Months.FirstOrDefault(month => month.Month == quarter.LastMonth);
            if (lastMonth?.Allocation?.Assets is not { } shares)
                continue;

            var averages = IndexOf(constituent, quarter)?.AssetAllocation ?? [];
            var cells = shares.Select(
                (share, index) => averages.Count == 0 ? $"{share:0%}" : $"{share:0%} ({averages[index].Share:0%})"
            );
            rows.Add([constituent.Mandate, .. cells]);
        }

        return new Sheet(["Mandate", .. Allocation.AssetClasses], [.. rows]);
    }

    private Sheet Objectives() =>
        Sheet.Of(
            from constituent in current.Constituents
            where constituent.Manager == manager
            from rate in constituent.Risk.Success ?? []
            select (constituent.Mandate, rate),
            ("Mandate", row => row.Mandate),
            ("Objective", row => row.rate.Objective.Describe()),
            ("Basis", row => row.rate.Objective.Basis),
            ("Windows", row => row.rate.Windows),
            ("Met", row => row.rate.Successes),
            ("Success rate", row => Rate.Of(row.rate.Share())),
            ("Note", row => row.rate.AbsentBecause)
        );

    private ModelResults? LoadModels() =>
        current.ResultsOf(manager)?.Reports.Models is { } stored ? blobs.Load(stored) : null;

    private Sheet ModelReturns() =>
        Sheet.Of(
            from model in LoadModels()?.Models ?? []
            from month in model.Months.TakeLast(12)
            select (model.Mandate, month),
            ("Mandate", row => row.Mandate),
            ("Month", row => row.month.Month),
            ("Model", row => new Rate(row.month.Return)),
            ("Portfolios", row => Rate.Of(row.month.Reported)),
            ("Gap", row => row.month.Gap)
        );

    private Sheet MoneyWeightedReturns()
    {
        var register = current.RegisterOf(manager);
        var portfolios = current.ResultsOf(manager) is { } results
            ? blobs.Load(results.Reports.Sources).Valuations.ByPortfolio(blobs)
            : [];
        return Sheet.Of(
            portfolios.SelectMany(valuations =>
                MoneyWeightedReturn.Of(valuations, valuations.LatestPolicy(register).Flows)
            ),
            ("Portfolio", period => SummarySeries.Label(period.Latest.Portfolio)),
            ("Period", period => period.Period),
            ("From", period => period.From),
            ("To", period => period.To),
            ("Cumulative", period => Rate.Of(period.Net.OrNull()?.Cumulative)),
            ("Annualised", period => Rate.Of(period.Net.OrNull()?.Annualised)),
            ("Absent because", period => period.AbsentBecause)
        );
    }

    private List<Finding> Findings()
    {
        var models = LoadModels()?.Models ?? [];
        var modelFindings =
            from model in models
            from finding in model.Findings ?? FindingText.FromVersion1(model.Flags)
            select finding with
            {
                Subject = $"Model of {model.Mandate}",
            };
        var objectiveFindings =
            from constituent in current.Constituents
            where constituent.Manager == manager
            from rate in constituent.Risk.Success ?? []
            from finding in rate.Findings ?? []
            select finding with
            {
                Subject = $"Objective of {constituent.Mandate}",
            };
        Source[] sources = [Source.Reported, Source.Valuations, Source.Holdings];
        var fileFindings = ReadingAssumptions.Of(
            manager,
            current.EntriesOf(manager),
            blobs,
            sources,
            Enum.GetValues<ReferenceKind>()
        );
        return [.. modelFindings, .. objectiveFindings, .. fileFindings];
    }

    /// <summary>Charts a mandate against its index, over five years at most.</summary>
    /// <remarks>The chart covers the latest run of months that both have, so they start at 100 together.</remarks>
    private ReportSection GrowthChart(IndexConstituent constituent)
    {
        var mandateReturns = ReturnSeries.Of(
            constituent.Returns.Months.Where(month => month.Month <= quarter.LastMonth),
            month => month.Month,
            month => month.Return
        );
        var last = mandateReturns.Last ?? quarter.LastMonth;

        List<ChartSeries> series = [new("Your mandate", mandateReturns)];
        if (IndexOf(constituent, quarter) is { } index && index.Series().In(last) is not null)
            series.Add(ChartSeries.Of(index) with { Name = $"{index.Currency} {index.Category} index" });

        var latestGap = series.Max(each => each.Returns.LatestGap(last, ChartMonths));
        var first = (latestGap ?? (last - ChartMonths)) + 1;
        return new ReportSection($"{constituent.Mandate}: growth of 100")
        {
            Chart = TimeChart.OfGrowth(series.Select(each => each.Between(first, last))),
        };
    }

    private Sheet MonthlyReturns() =>
        Sheet.Of(
            from constituent in mandates
            from month in constituent.Returns.Months
            where month.Month <= quarter.LastMonth
            select (constituent, month, Index: IndexOf(constituent, month.Month.Quarter)?.In(month.Month)),
            ("Mandate", row => row.constituent.Mandate.Name),
            ("Currency", row => row.constituent.Mandate.Currency),
            ("Month", row => row.month.Month),
            ("Return", row => new Rate(row.month.Return)),
            ("Portfolios", row => row.month.Portfolios),
            ("Index", row => Rate.Of(row.Index?.Return)),
            ("Index is back-history", row => row.Index?.BackHistory)
        );
}
