using Mpi.History;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>
/// Refuses a decision that would have no effect, such as one about a misspelt mandate. These checks need calculated
/// results, which come from the publication service.
/// </summary>
/// <param name="register">The register of the manager that the decision is about, or null if there is none.</param>
/// <param name="results">Results that include all of that manager's entries.</param>
internal sealed class DecisionPreconditions(ManagerRegister? register, CurrentResults results, BlobStore blobs)
{
    private readonly string? manager = register?.Code;

    private PortfolioHistory History =>
        results.Manager is { } latest ? blobs.Load(latest.History) : PortfolioHistory.Empty;

    private SourceHistories Sources => results.Manager is { } latest ? blobs.Load(latest.Reports.Sources) : new();

    /// <summary>Whether <see cref="Check"/> has a rule for this kind of decision.</summary>
    public static bool AppliesTo(JournalPayload input) =>
        input
            is DraftRejected
                or CheckAccepted
                or QueryRaised { Check: not null }
                or QueryRaised { Mandate: not null }
                or PolicyDeclared
                or ObjectiveSet
                or MandateDecision
                or GradeAudited { Mandate: not null }
                or RowsRetracted
                or PortfoliosClosed;

    /// <summary>Returns the reason why the decision would have no effect, or null if it can go ahead.</summary>
    public Refusal? Check(JournalPayload input, Month now) =>
        input switch
        {
            DraftRejected rejection when !results.Drafts.Contains(rejection.Draft) =>
                $"{rejection.Draft} is not a current draft. See `mpi drafts`.",
            CheckAccepted accepted => CheckIsOpen(accepted.Check),
            _ when register is null => null,
            QueryRaised { Check: { } check } when CheckIsOpen(check) is { } notOpen => notOpen,
            QueryRaised { Mandate: { } mandate } => CheckMandateExists(mandate),
            CategoryDeclared declared when IsInAnyRelease(declared.Mandate) =>
                $"A release has fixed the category of {declared.Mandate}. Use `mpi mandate move`.",
            MandateReinstated reinstated
                when !register.DecisionsFor(reinstated.Mandate).IsExcludedIn(reinstated.Quarter) =>
                $"{reinstated.Mandate} is not excluded for {reinstated.Quarter}.",
            PolicyDeclared policy when !(policy.From > now) && HasCalculatedReturns(policy.Composite) =>
                $"{policy.Composite} has returns under its present policy. A change is never retroactive, so give a month after {now}.",
            ObjectiveSet objective => CheckMandateExists(objective.Mandate),
            MandateRenamed rename => RenameRules.CheckAgainstData(register, rename, Sources, blobs),
            MandateDecision decision => CheckMandateExists(decision.Mandate),
            GradeAudited { Mandate: { } mandate } => CheckMandateExists(mandate),
            RowsRetracted rows when !MatchesAnyRow(rows) => $"{manager} has no such row of "
                + $"{(rows.Source ?? Source.Reported).ToString().ToLowerInvariant()} data from {rows.From} to {rows.To}. See `mpi explain`.",
            PortfoliosClosed closure when History.Roster is not null && FirstUnknownPortfolio(closure) is { } unknown =>
                $"{manager} has never sent a portfolio called {unknown}.",
            _ => null,
        };

    private Refusal? CheckIsOpen(string check) =>
        results.OpenChecks?.Contains(check) == true
            ? null
            : $"{check} is not an open check on a current draft. See `mpi drafts`.";

    private string? FirstUnknownPortfolio(PortfoliosClosed closure)
    {
        var known = History.Portfolios(blobs).Select(portfolio => portfolio.Reference);
        return closure.References.Except(known, Names.Comparer).FirstOrDefault();
    }

    private bool IsInAnyRelease(MandateKey mandate) =>
        results.Inclusions.Exists(inclusions =>
            blobs
                .Load(inclusions)
                .Exists(inclusion => inclusion.Manager == manager && register!.CurrentKey(inclusion.Mandate) == mandate)
        );

    private bool HasCalculatedReturns(string composite) =>
        Sources.Valuations.TakeOns.Exists(takeOn => Names.Match(takeOn.Mandate.Name, composite))
        || (
            !Sources.Valuations.Pages.IsEmpty
            && register!.Composites.Definitions.Exists(known => Names.Match(known.Name, composite))
        );

    /// <summary>Tries the retraction on a scratch copy of the manager's data, to see if anything changes.</summary>
    private bool MatchesAnyRow(RowsRetracted rows)
    {
        var afterRetraction = Sources.Apply(new HistoryStep(Retraction: rows), new InMemoryBlobStore(blobs));
        return Json.Hash(afterRetraction) != Json.Hash(Sources)
            && (rows.Source != Source.Holdings || Sources.Holdings is not null)
            && (rows.Source != Source.Liabilities || Sources.Liabilities is not null);
    }

    private Refusal? CheckMandateExists(MandateKey mandate)
    {
        if (History.TakeOns.Exists(takeOn => takeOn.Mandate == mandate))
            return null;

        var known = History.TakeOns.Select(takeOn => $"{takeOn.Mandate}").DefaultIfEmpty("none");
        return $"{manager} has no mandate {mandate}. It has: {string.Join(", ", known)}.";
    }
}
