using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>Prepares a restatement if any published figure has changed, then a draft for each quarter not yet published.</summary>
internal sealed class DraftBuilder(PublicationState state, BlobStore blobs)
{
    private const int FingerprintLength = 12;

    private readonly List<Draft> drafts = [];
    private List<IndexConstituent> peers = IndexConstituent.All(
        state.Managers,
        state.Admissions.SelectMany(blobs.Load),
        blobs
    );

    public PendingDrafts Prepare()
    {
        var reported = state.Managers.Values.Select(manager => manager.Filing.LatestQuarter).OfType<Quarter>().ToList();
        if (state.Published is { } published)
        {
            Restate(published);
            foreach (var quarter in (published.Id.Quarter + 1).Through(reported.DefaultIfEmpty().Max()))
                peers = Extend(quarter);
        }
        else
        {
            // The first release takes in all history, so any of these can be it, and none builds on another.
            foreach (var quarter in reported.Union(peers.Select(peer => peer.Returns.TakeOn)).Order())
                Extend(quarter);
        }
        return new PendingDrafts(state.Board.Revision + 1, state.Cut, [.. drafts]);
    }

    private void Restate(Release published)
    {
        var quarter = published.Id.Quarter;
        var figures = IndexCalculator.Calculate(peers, quarter, state.FirstQuarter!.Value, state.Methodology);
        var before = state.Board.Drafts.Find(draft =>
            draft.Release == published.Id with { Version = published.Id.Version + 1 }
        );
        var changes = Restatement.Compare(
            blobs.Load(published.Figures),
            figures,
            before is null ? [] : blobs.Load(before.Changes),
            state.Cut,
            state.Methodology
        );
        if (!changes.IsEmpty)
            Add(published.Id with { Version = published.Id.Version + 1 }, figures, changes, []);
    }

    /// <summary>Admits the mandates taken on by the quarter. After the first release, their past never enters.</summary>
    private List<IndexConstituent> Extend(Quarter quarter)
    {
        Month? from = state.Published is null ? null : quarter.FirstMonth;
        var admitted = peers.ConvertAll(peer =>
            peer is { Admission: null, TakeOnCategory: { } category } && peer.Returns.TakeOn <= quarter
                ? peer with
                {
                    Admission = new IndexInclusion(peer.Manager, peer.Mandate, category, from),
                }
                : peer
        );
        var admissions = admitted
            .Where((peer, index) => peers[index].Admission is null)
            .Select(peer => peer.Admission)
            .OfType<IndexInclusion>();
        var figures = IndexCalculator.Calculate(admitted, quarter, state.FirstQuarter ?? quarter, state.Methodology);
        Add(new ReleaseId(quarter, 1), figures, [], [.. admissions]);
        return admitted;
    }

    private void Add(
        ReleaseId release,
        Figures figures,
        ImmutableList<RestatedFigure> changes,
        ImmutableList<IndexInclusion> admissions
    )
    {
        var reporting = Reporting(release.Quarter);
        ImmutableList<string> missing = [.. Reporting(release.Quarter - 1).Except(reporting)];
        var sufficiency = new Sufficiency(reporting.Count, missing.Count);
        var before = state.Published is null ? null : drafts.LastOrDefault();
        var (stored, admitted) = (blobs.Store(figures), blobs.Store(admissions));

        // The cut is left out, so that an entry that changes nothing here does not undo an approver's review.
        var fingerprint = Json.Hash(
            new DraftFingerprint(release, stored, admitted, sufficiency, before?.Figures ?? state.Published?.Figures)
        );
        var id = $"{release}-{fingerprint[..FingerprintLength]}";
        var barred = state
            .Deciders.Where(decider => state.FourEyes && !(decider.From > release.Quarter))
            .Select(decider => decider.By);
        drafts.Add(
            new Draft(
                id,
                release,
                stored,
                blobs.Store(changes),
                admitted,
                sufficiency,
                missing,
                [.. Obstacles(id, before)],
                [.. barred.Distinct(Names.Comparer)]
            )
            {
                EngineFixes = EngineFixesBehind(changes),
            }
        );
    }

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

    private List<string> Reporting(Quarter quarter) =>
        [
            .. peers
                .Where(peer =>
                    peer.Returns.TakeOn <= quarter && peer.Returns.Months.Any(month => month.Month == quarter.LastMonth)
                )
                .Select(peer => peer.Manager)
                .Distinct(),
        ];

    private IEnumerable<string> Obstacles(string id, Draft? before)
    {
        if (before is not null)
            yield return $"{before.Release} must be approved first.";
        if (state.Rejected.Contains(id))
            yield return "It was rejected. Mend its inputs, or reopen it with `mpi replay`.";
        foreach (var (manager, contribution) in state.Managers)
        {
            foreach (var submission in contribution.Filing.Unacknowledged)
            {
                var reason = contribution.Filing.WhyUnacknowledged(submission);
                yield return $"Submission {submission} from {manager} {reason}. "
                    + "Check it, then `mpi acknowledge` or `mpi void` it.";
            }
        }
    }
}
