using Mpi.History;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>Refuses a decision that would do nothing, such as one about a misspelt mandate. Ingestion knows too little to tell.</summary>
/// <param name="entries">Those of the manager whom the decision is about.</param>
internal sealed class DecisionPreconditions(
    List<EntryRecord> entries,
    List<Release> releases,
    PendingDrafts board,
    BlobStore blobs
)
{
    private readonly string? manager = entries.FirstOrDefault()?.Entry.Manager;

    private readonly PortfolioHistory history = entries.FindLast(entry => entry.Contribution is not null)?.Contribution
        is { } latest
        ? blobs.Load(latest.History)
        : PortfolioHistory.Empty;

    public string? Fault(JournalPayload input, Month now) =>
        input switch
        {
            DraftRejected rejection when !board.Drafts.Exists(draft => draft.Id == rejection.Draft) =>
                $"{rejection.Draft} is not a current draft. See `mpi drafts`.",
            _ when manager is null => null,
            CategoryDeclared declared when IsAdmitted(declared.Mandate) =>
                $"A release has fixed the category of {declared.Mandate}. Use `mpi mandate move`.",
            MandateReinstated lifted when !Register.StandingOf(lifted.Mandate).IsExcludedIn(lifted.Quarter) =>
                $"{lifted.Mandate} is not excluded for {lifted.Quarter}.",
            PolicyDeclared policy when !(policy.From > now) && IsCalculated(policy.Composite) =>
                $"{policy.Composite} has returns under its present policy. A change is never retroactive, so give a month after {now}.",
            ObjectiveSet objective => Unknown(objective.Mandate),
            MandateDecision decision => Unknown(decision.Mandate),
            GradeAudited { Mandate: { } mandate } => Unknown(mandate),
            RowsRetracted rows when !Covers(rows) => $"{manager} has no such row of "
                + $"{(rows.Source ?? Source.Reported).ToString().ToLowerInvariant()} data from {rows.From} to {rows.To}. See `mpi explain`.",
            PortfoliosClosed closure
                when history.Roster is not null
                    && closure
                        .References.Except(history.Portfolios(blobs).Select(known => known.Reference), Names.Comparer)
                        .FirstOrDefault()
                        is { } stranger => $"{manager} has never sent a portfolio called {stranger}.",
            _ => null,
        };

    private ManagerRegister Register =>
        entries.Aggregate(new ManagerRegister(), (register, record) => register.After(record.Entry));

    private bool IsAdmitted(MandateKey mandate) =>
        releases.Exists(release =>
            blobs
                .Load(release.Admissions)
                .Exists(admission => admission.Manager == manager && admission.Mandate == mandate)
        );

    private SourceHistories Sources =>
        entries.FindLast(entry => entry.Contribution is not null)?.Contribution is { } latest
            ? blobs.Load(latest.Reports.Sources)
            : new();

    private bool IsCalculated(string composite) =>
        Sources.Valuations.TakeOns.Exists(takeOn => Names.Match(takeOn.Mandate.Name, composite))
        || (
            !Sources.Valuations.Pages.IsEmpty
            && Register.Composites.Definitions.Exists(known => Names.Match(known.Name, composite))
        );

    private bool Covers(RowsRetracted rows) =>
        Json.Hash(Sources.Apply(new HistoryStep(Retraction: rows), new InMemoryBlobStore(blobs))) != Json.Hash(Sources)
        && (rows.Source != Source.Holdings || Sources.Holdings is not null)
        && (rows.Source != Source.Liabilities || Sources.Liabilities is not null);

    private string? Unknown(MandateKey mandate) =>
        history.TakeOns.Exists(takeOn => takeOn.Mandate == mandate)
            ? null
            : $"{manager} has no mandate {mandate}. It has: "
                + $"{string.Join(", ", history.TakeOns.Select(takeOn => $"{takeOn.Mandate}").DefaultIfEmpty("none"))}.";
}
