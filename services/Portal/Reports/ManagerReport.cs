using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Portal.Pages;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Reports;

/// <summary>One manager's mandates beside their peers, as at a release. No other manager's figure is in it.</summary>
/// <param name="current">For objectives and models, which are no part of a release.</param>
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
    private readonly List<IndexConstituent> mandates = published.Peers.FindAll(peer => peer.Manager == manager);

    public ReportDocument Write()
    {
        string?[] notices =
        [
            published.HasInventedData ? ReportDocument.Invented : null,
            release.Supersedes is { } old
                ? $"The indices here are those of {release.ReleaseId}, which restates {old}."
                : null,
            $"Confidential to {current.RegisterOf(manager).Name}.",
        ];
        List<ReportSection> parts =
        [
            new(
                "Mandates",
                mandates.Count == 0
                    ? "None had been taken on by this release."
                    : "Risk is over the latest window. A mandate stays in its category until the operator moves it."
            )
            {
                Table = Risk(),
            },
            new("Recommended moves") { Table = Moves() },
            new(
                "Against peers",
                "Annualised, net of fees. Rank 1 is the highest return among the mandates that were in the index for the "
                    + "whole period."
            )
            {
                Table = Ranks(),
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
                Table = Models(),
            },
            new(
                "Money-weighted returns",
                "Each valued portfolio's internal rate of return, on actual days, as it now stands."
            )
            {
                Table = MoneyWeighted(),
                WorkbookOnly = true,
            },
            .. mandates.Select(Growth),
            .. FindingsSection.Of(Findings()),
            new("About these figures", ReportDocument.Unofficial),
            new("Monthly returns") { Table = Months(), WorkbookOnly = true },
        ];
        return new ReportDocument(
            current.RegisterOf(manager).Name,
            $"Manager report for the quarter to {quarter.LastMonth.LastDay:d MMMM yyyy}",
            [.. notices.OfType<string>()],
            [parts[0], .. parts[1..].Where(part => part.Table is not { Rows.Count: 0 })],
            QuarterlyReport.BasisOf(release),
            release.PublishedAt
        );
    }

    private IndexFigures? IndexOf(IndexConstituent peer, Quarter at) =>
        release.Indices.FirstOrDefault(index =>
            index.Currency == peer.Mandate.Currency && index.Category == peer.CategoryIn(at)
        );

    private Sheet Risk() =>
        Sheet.Of(
            mandates,
            ("Mandate", peer => peer.Mandate.Name),
            ("Currency", peer => peer.Mandate.Currency),
            ("Category", peer => peer.CategoryIn(quarter)),
            ("Measured", peer => peer.Risk.Latest?.Category),
            ("Grade", peer => peer.Risk.Standing.GradeIn(quarter)),
            ("Volatility", peer => Rate.Of(peer.Risk.Latest?.Volatility)),
            ("Drawdown", peer => Rate.Of(peer.Risk.Latest?.Drawdown)),
            ("In its index", peer =>
                peer.MembershipIn(quarter.LastMonth) == IndexMembership.Member
                && peer.Returns.Months.Any(month => month.Month == quarter.LastMonth)
            )
        );

    private Sheet Moves() =>
        Sheet.Of(
            from peer in mandates
            let move = peer.RecommendationIn(quarter)
            where move is not null
            select (peer.Mandate, move),
            ("Mandate", row => row.Mandate),
            ("From", row => row.move.From),
            ("To", row => row.move.To),
            ("Because", row => row.move.Because)
        );

    private Sheet Ranks() =>
        Sheet.Of(
            from peer in mandates
            from years in PeerRank.Periods
            let rank = PeerRank.Over(years, peer, published.Peers, quarter, published.Methodology.In(quarter))
            where rank is not null
            select (peer, rank, Index: IndexOf(peer, quarter)?.Over($"{years}y")?.AnnualisedReturn),
            ("Mandate", row => row.peer.Mandate),
            ("Period", row => DisplayFormat.Period($"{row.rank.Years}y")),
            ("Return", row => new Rate(row.rank.Return)),
            ("Index", row => Rate.Of(row.Index)),
            ("Difference", row => Rate.Of(row.rank.Return - row.Index)),
            ("Rank", row => row.rank.Rank),
            ("Out of", row => row.rank.Rank is null ? null : row.rank.Of),
            ("Quartile", row => row.rank.Quartile)
        );

    private Sheet Allocations() =>
        new(
            ["Mandate", .. Allocation.AssetClasses],
            [
                .. from peer in mandates
                let own = peer
                    .Returns.Months.FirstOrDefault(month => month.Month == quarter.LastMonth)
                    ?.Allocation?.Assets
                where own is not null
                let peers = IndexOf(peer, quarter)?.AssetAllocation ?? []
                select (object?[])
                    [
                        peer.Mandate,
                        .. own.Select(
                            (share, index) => $"{share:0%}{(peers.Count == 0 ? "" : $" ({peers[index].Share:0%})")}"
                        ),
                    ],
            ]
        );

    private Sheet Objectives() =>
        Sheet.Of(
            from peer in current.Peers
            where peer.Manager == manager
            from rate in peer.Risk.Success ?? []
            select (peer.Mandate, rate),
            ("Mandate", row => row.Mandate),
            ("Objective", row => row.rate.Objective.Describe()),
            ("Basis", row => row.rate.Objective.Basis),
            ("Windows", row => row.rate.Windows),
            ("Met", row => row.rate.Successes),
            ("Success rate", row => Rate.Of(row.rate.Share())),
            ("Note", row => row.rate.AbsentBecause)
        );

    private Sheet Models() =>
        Sheet.Of(
            from model in current.ContributionOf(manager)?.Reports.Models is { } book ? blobs.Load(book).Models : []
            from month in model.Months.TakeLast(12)
            select (model.Mandate, month),
            ("Mandate", row => row.Mandate),
            ("Month", row => row.month.Month),
            ("Model", row => new Rate(row.month.Return)),
            ("Portfolios", row => Rate.Of(row.month.Reported)),
            ("Gap", row => row.month.Gap)
        );

    private Sheet MoneyWeighted()
    {
        var register = current.RegisterOf(manager);
        var ledgers = current.ContributionOf(manager) is { } own
            ? blobs.Load(own.Reports.Sources).Valuations.ByPortfolio(blobs)
            : [];
        return Sheet.Of(
            ledgers.SelectMany(ledger => MoneyWeightedReturn.Of(ledger, ledger.LatestPolicy(register).Flows)),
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
        var models = current.ContributionOf(manager)?.Reports.Models is { } book ? blobs.Load(book).Models : [];
        var ofModels =
            from model in models
            from finding in model.Findings ?? FindingText.FromVersion1(model.Flags)
            select finding with
            {
                Subject = $"Model of {model.Mandate}",
            };
        var ofObjectives =
            from peer in current.Peers
            where peer.Manager == manager
            from rate in peer.Risk.Success ?? []
            from finding in rate.Findings ?? []
            select finding with
            {
                Subject = $"Objective of {peer.Mandate}",
            };
        Source[] sources = [Source.Reported, Source.Valuations, Source.Holdings];
        var ofFiles = ReadingAssumptions.Of(
            manager,
            current.EntriesOf(manager),
            blobs,
            sources,
            Enum.GetValues<ReferenceKind>()
        );
        return [.. ofModels, .. ofObjectives, .. ofFiles];
    }

    /// <summary>Both lines start together, in the latest unbroken run of months that they share.</summary>
    private ReportSection Growth(IndexConstituent peer)
    {
        var index = IndexOf(peer, quarter);
        var own = ReturnSeries.Of(
            peer.Returns.Months.Where(month => month.Month <= quarter.LastMonth),
            month => month.Month,
            month => month.Return
        );
        var peers = index is { Months.Count: > 0 } ? index.Series() : null;
        var last = own.Last ?? quarter.LastMonth;
        var compared = peers?.In(last) is not null;
        var after = new[]
        {
            own.LatestGap(last, ChartMonths),
            compared ? peers!.LatestGap(last, ChartMonths) : null,
            last - ChartMonths,
        }.Max();
        List<Line> lines = [Line.Growth("Your mandate", Recent(own))];
        if (compared)
            lines.Add(Line.Growth($"{index!.Currency} {index.Category} index", Recent(peers!)));
        return new ReportSection($"{peer.Mandate}: growth of 100")
        {
            Chart = new(lines, BackHistoryTo: compared ? QuarterlyReport.BackHistoryOf([index!]) : null),
        };

        ReturnSeries Recent(ReturnSeries series) =>
            new(series.Months.Where(month => month.Month > after && month.Month <= last));
    }

    private Sheet Months() =>
        Sheet.Of(
            from peer in mandates
            from month in peer.Returns.Months
            where month.Month <= quarter.LastMonth
            select (peer, month, Index: IndexOf(peer, month.Month.Quarter)?.In(month.Month)),
            ("Mandate", row => row.peer.Mandate.Name),
            ("Currency", row => row.peer.Mandate.Currency),
            ("Month", row => row.month.Month),
            ("Return", row => new Rate(row.month.Return)),
            ("Portfolios", row => row.month.Portfolios),
            ("Index", row => Rate.Of(row.Index?.Return)),
            ("Index is back-history", row => row.Index?.BackHistory)
        );
}
