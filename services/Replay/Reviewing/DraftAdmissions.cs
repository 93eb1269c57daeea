namespace Mpi.Replay;

internal static class DraftAdmissions
{
    /// <summary>The index inclusions that are in effect in a draft: those of every release, and its own.</summary>
    public static ImmutableList<Stored<ImmutableList<IndexInclusion>>> AdmissionsIn(
        this PendingDrafts pending,
        Draft draft,
        IReadOnlyList<Release> releases
    )
    {
        // A draft builds on the drafts before it, except before the first release, when each stands alone.
        var drafts = releases.Count == 0 ? [draft] : pending.Drafts.Take(pending.Drafts.IndexOf(draft) + 1);
        return [.. releases.Select(release => release.Admissions), .. drafts.Select(earlier => earlier.Admissions)];
    }
}
