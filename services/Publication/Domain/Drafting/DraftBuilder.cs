using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>
/// Builds the drafts that await approval: a restatement if any published figure has changed, then one draft for each
/// unpublished quarter. See docs/methodology.md, "Releases and restatements".
/// </summary>
internal sealed class DraftBuilder(PublicationState state, BlobStore blobs)
{
    private const int FingerprintLength = 12;

    private readonly List<Draft> drafts = [];
    private readonly FrozenHistory? frozen = FrozenHistory.Of(
        state.Published,
        state.Methodology,
        state.ReopenedFrom,
        blobs
    );
    private List<IndexConstituent> constituents = IndexConstituent.All(
        state.Managers,
        state.Admissions.SelectMany(blobs.Load),
        blobs
    );

    public PendingDrafts Prepare()
    {
        var reportedQuarters = state
            .Managers.Values.Select(manager => manager.Filing.LatestQuarter)
            .OfType<Quarter>()
            .ToList();
        if (state.Published is { } published)
        {
            AddRestatementIfChanged(published);
            var firstUnpublished = published.Id.Quarter + 1;
            foreach (var quarter in firstUnpublished.Through(reportedQuarters.DefaultIfEmpty().Max()))
                constituents = AddQuarter(quarter);
        }
        else
        {
            // The first release includes all history. Any of these quarters can therefore be the first release, and
            // the drafts are alternatives that do not build on each other.
            var takeOnQuarters = constituents.Select(constituent => constituent.Returns.TakeOn);
            foreach (var quarter in reportedQuarters.Union(takeOnQuarters).Order())
                AddQuarter(quarter);
        }

        return new PendingDrafts(state.Board.Revision + 1, state.Cut, [.. drafts]);
    }

    private void AddRestatementIfChanged(Release published)
    {
        var quarter = published.Id.Quarter;
        var nextVersion = published.Id with { Version = published.Id.Version + 1 };
        var figures = IndexCalculator.Calculate(
            constituents,
            quarter,
            state.FirstQuarter!.Value,
            state.Methodology,
            frozen
        );
        var existingDraft = state.Board.Drafts.Find(draft => draft.Release == nextVersion);
        var changes = Restatement.Compare(
            blobs.Load(published.Figures),
            figures,
            existingDraft is null ? [] : blobs.Load(existingDraft.Changes),
            state.Cut,
            state.Methodology
        );
        if (changes.IsEmpty)
            return;

        var before = IndexConstituent.All(state.PublishedManagers, state.Admissions.SelectMany(blobs.Load), blobs);
        AddDraft(
            nextVersion,
            figures,
            changes,
            inclusions: [],
            new DraftChecks(constituents, state.Methodology).ForRestatement(changes, before)
        );
    }

    /// <summary>The returns of frozen months that the current data would change.</summary>
    private IEnumerable<RestatedFigure> HeldBackChanges()
    {
        if (frozen is null)
            return [];

        var unfrozen = IndexCalculator.Calculate(
            constituents,
            state.Published!.Id.Quarter,
            state.FirstQuarter!.Value,
            state.Methodology
        );
        var changes = Restatement.Compare(frozen.Published, unfrozen, [], state.Cut, state.Methodology);
        return changes.Where(change => change.Figure == "return" && change.Month <= frozen.Through);
    }

    /// <summary>
    /// Adds the draft for a new quarter, and includes in the indices every mandate that was taken on by then. After the
    /// first release, a new mandate enters from this quarter or the next, without its earlier months.
    /// </summary>
    /// <returns>The constituents, with the inclusions that this draft would make.</returns>
    private List<IndexConstituent> AddQuarter(Quarter quarter)
    {
        var newMandatesWait = state.Methodology.In(quarter).NewMandatesWait == true;
        var updated = new List<IndexConstituent>(constituents.Count);
        var inclusions = new List<IndexInclusion>();
        foreach (var constituent in constituents)
        {
            if (
                constituent is { Inclusion: null, TakeOnCategory: { } category }
                && constituent.Returns.TakeOn <= quarter
            )
            {
                var firstQuarter = newMandatesWait && constituent.Returns.TakeOn == quarter ? quarter + 1 : quarter;
                Month? firstMonth = state.Published is null ? null : firstQuarter.FirstMonth;
                var inclusion = new IndexInclusion(constituent.Manager, constituent.Mandate, category, firstMonth);
                inclusions.Add(inclusion);
                updated.Add(constituent with { Inclusion = inclusion });
            }
            else
            {
                updated.Add(constituent);
            }
        }

        var figures = IndexCalculator.Calculate(
            updated,
            quarter,
            state.FirstQuarter ?? quarter,
            state.Methodology,
            frozen
        );
        var checks = new DraftChecks(updated, state.Methodology).ForQuarter(
            quarter,
            isFirstRelease: state.Published is null
        );
        AddDraft(new ReleaseId(quarter, 1), figures, changes: [], [.. inclusions], checks);
        return updated;
    }

    private void AddDraft(
        ReleaseId release,
        Figures figures,
        ImmutableList<RestatedFigure> changes,
        ImmutableList<IndexInclusion> inclusions,
        IEnumerable<DraftCheck> found
    )
    {
        // Changes that a freeze holds back are shown once, on the draft that is approved first.
        if (drafts.Count == 0)
            found = found.Concat(DraftChecks.ForFrozenMonths(HeldBackChanges()));

        ImmutableList<DraftCheck> checks =
        [
            .. found.Select(check => check with { Accepted = state.AcceptedChecks.GetValueOrDefault(check.Id) }),
        ];
        var reportingManagers = ManagersReportingIn(release.Quarter);
        ImmutableList<string> missingManagers = [.. ManagersReportingIn(release.Quarter - 1).Except(reportingManagers)];
        var sufficiency = new Sufficiency(reportingManagers.Count, missingManagers.Count);
        var previousDraft = state.Published is null ? null : drafts.LastOrDefault();
        var previousFigures = previousDraft?.Figures ?? state.Published?.Figures;
        var storedFigures = blobs.Store(figures);
        var storedInclusions = blobs.Store(inclusions);

        // The id does not depend on the journal position. An entry that leaves the draft unchanged therefore keeps
        // its id, and the approver does not have to review it again.
        var abandonments = state.Abandonments.IsEmpty ? null : state.Abandonments;
        var hash = Json.Hash(
            new DraftFingerprint(release, storedFigures, storedInclusions, sufficiency, previousFigures)
            {
                Abandonments = abandonments?.ConvertAll(entry => entry.Number),
            }
        );
        var id = $"{release}-{hash[..FingerprintLength]}";
        var barredApprovers = state
            .Deciders.Where(author => state.FourEyes && author.Affects(release.Quarter))
            .Select(author => author.By)
            .Distinct(Names.Comparer);
        drafts.Add(
            new Draft(
                id,
                release,
                storedFigures,
                blobs.Store(changes),
                storedInclusions,
                sufficiency,
                missingManagers,
                [.. ApprovalBlockers(id, previousDraft), .. CheckBlockers(release, checks)],
                [.. barredApprovers]
            )
            {
                EngineFixes = EngineFixesBehind(changes),
                Checks = blobs.Store(checks),
                Rejection = state.Rejected.GetValueOrDefault(id),
                Abandoned = abandonments?.ConvertAll(DescribeAbandonment),
            }
        );
    }

    private static string DescribeAbandonment(JournalEntry entry) =>
        $"{entry.Manager ?? "The platform"}: {entry.Input.Describe()}, by {entry.By}. Reason: {entry.Reason}";

    /// <summary>Describes the engine fixes that contributed to the changes, or returns null if none did.</summary>
    private ImmutableList<string>? EngineFixesBehind(ImmutableList<RestatedFigure> changes)
    {
        var causes = changes.SelectMany(change => change.Causes).Distinct();
        var fixes = causes
            .SelectMany(entry => state.EngineFixes.GetValueOrDefault(entry, []))
            .Distinct()
            .Order()
            .ToList();
        return fixes.Count == 0 ? null : [.. fixes.Select(EngineRules.Describe)];
    }

    /// <summary>The managers that have a return for the quarter's last month in a mandate taken on by then.</summary>
    private List<string> ManagersReportingIn(Quarter quarter) =>
        [
            .. constituents
                .Where(constituent =>
                    constituent.Returns.TakeOn <= quarter
                    && constituent.Returns.Months.Any(month => month.Month == quarter.LastMonth)
                )
                .Select(constituent => constituent.Manager)
                .Distinct(),
        ];

    /// <remarks>A restatement is made while the next quarter is collected, so that quarter's methodology applies to it.</remarks>
    private IEnumerable<string> CheckBlockers(ReleaseId release, ImmutableList<DraftCheck> checks)
    {
        var open = checks.Count(check => check.Accepted is null);
        var quarter = release.Version > 1 ? release.Quarter + 1 : release.Quarter;
        if (open > 0 && state.Methodology.In(quarter).ChecksHoldApproval == true)
            yield return $"Its checks must be accepted first ({open:N0} open). See `mpi drafts {release}`.";
    }

    private IEnumerable<string> ApprovalBlockers(string id, Draft? previousDraft)
    {
        if (previousDraft is not null)
            yield return $"{previousDraft.Release} must be approved first.";
        if (state.Rejected.GetValueOrDefault(id) is { } rejection)
        {
            yield return $"It was rejected by {rejection.By}. "
                + "Correct the data, or replay the whole platform, which recalculates and clears every rejection.";
        }

        foreach (var (manager, results) in state.Managers)
        {
            foreach (var submission in results.Filing.Unacknowledged)
            {
                var reason = results.Filing.WhyUnacknowledged(submission);
                yield return $"Submission {submission} from {manager} {reason}. "
                    + "Check it, then `mpi acknowledge` or `mpi void` it.";
            }
        }
    }
}
