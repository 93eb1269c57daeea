using Mpi.History;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>
/// Refuses a decision that would have no effect, such as one about a misspelt mandate. These checks need calculated
/// results, which the ingestion service does not hold, so the caller supplies them.
/// </summary>
/// <param name="entries">The journal entries of the manager that the decision is about.</param>
internal sealed class DecisionPreconditions(
    List<EntryRecord> entries,
    List<Release> releases,
    PendingDrafts pendingDrafts,
    BlobStore blobs
)
{
    private readonly string? manager = entries.FirstOrDefault()?.Entry.Manager;

    private readonly PortfolioHistory history = LatestResults(entries) is { } latest
        ? blobs.Load(latest.History)
        : PortfolioHistory.Empty;

    private ManagerRegister Register =>
        entries.Aggregate(new ManagerRegister(), (register, record) => register.After(record.Entry));

    private SourceHistories Sources =>
        LatestResults(entries) is { } latest ? blobs.Load(latest.Reports.Sources) : new();

    /// <summary>Returns the reason why the decision would have no effect, or null if it can go ahead.</summary>
    public string? Check(JournalPayload input, Month now) =>
        input switch
        {
            DraftRejected rejection when !pendingDrafts.Drafts.Exists(draft => draft.Id == rejection.Draft) =>
                $"{rejection.Draft} is not a current draft. See `mpi drafts`.",
            _ when manager is null => null,
            CategoryDeclared declared when IsInAnyRelease(declared.Mandate) =>
                $"A release has fixed the category of {declared.Mandate}. Use `mpi mandate move`.",
            MandateReinstated reinstated
                when !Register.DecisionsFor(reinstated.Mandate).IsExcludedIn(reinstated.Quarter) =>
                $"{reinstated.Mandate} is not excluded for {reinstated.Quarter}.",
            PolicyDeclared policy when !(policy.From > now) && HasCalculatedReturns(policy.Composite) =>
                $"{policy.Composite} has returns under its present policy. A change is never retroactive, so give a month after {now}.",
            ObjectiveSet objective => CheckMandateExists(objective.Mandate),
            MandateDecision decision => CheckMandateExists(decision.Mandate),
            GradeAudited { Mandate: { } mandate } => CheckMandateExists(mandate),
            RowsRetracted rows when !MatchesAnyRow(rows) => $"{manager} has no such row of "
                + $"{(rows.Source ?? Source.Reported).ToString().ToLowerInvariant()} data from {rows.From} to {rows.To}. See `mpi explain`.",
            PortfoliosClosed closure when history.Roster is not null && FirstUnknownPortfolio(closure) is { } unknown =>
                $"{manager} has never sent a portfolio called {unknown}.",
            _ => null,
        };

    private static ManagerResults? LatestResults(List<EntryRecord> records) =>
        records.FindLast(record => record.Contribution is not null)?.Contribution;

    private string? FirstUnknownPortfolio(PortfoliosClosed closure)
    {
        var known = history.Portfolios(blobs).Select(portfolio => portfolio.Reference);
        return closure.References.Except(known, Names.Comparer).FirstOrDefault();
    }

    private bool IsInAnyRelease(MandateKey mandate) =>
        releases.Exists(release =>
            blobs
                .Load(release.Admissions)
                .Exists(inclusion => inclusion.Manager == manager && inclusion.Mandate == mandate)
        );

    private bool HasCalculatedReturns(string composite) =>
        Sources.Valuations.TakeOns.Exists(takeOn => Names.Match(takeOn.Mandate.Name, composite))
        || (
            !Sources.Valuations.Pages.IsEmpty
            && Register.Composites.Definitions.Exists(known => Names.Match(known.Name, composite))
        );

    /// <summary>Tries the retraction on a scratch copy of the manager's data, to see if anything changes.</summary>
    private bool MatchesAnyRow(RowsRetracted rows)
    {
        var afterRetraction = Sources.Apply(new HistoryStep(Retraction: rows), new InMemoryBlobStore(blobs));
        return Json.Hash(afterRetraction) != Json.Hash(Sources)
            && (rows.Source != Source.Holdings || Sources.Holdings is not null)
            && (rows.Source != Source.Liabilities || Sources.Liabilities is not null);
    }

    private string? CheckMandateExists(MandateKey mandate)
    {
        if (history.TakeOns.Exists(takeOn => takeOn.Mandate == mandate))
            return null;

        var known = history.TakeOns.Select(takeOn => $"{takeOn.Mandate}").DefaultIfEmpty("none");
        return $"{manager} has no mandate {mandate}. It has: {string.Join(", ", known)}.";
    }
}
