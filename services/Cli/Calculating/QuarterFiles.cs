namespace Mpi.Cli;

/// <summary>The files that are submitted together for one quarter, after which that quarter is approved.</summary>
internal sealed record QuarterFiles(Quarter Quarter, List<LocalFile> Files)
{
    /// <summary>
    /// The next draft to approve up to this quarter, or null if there is none. Normally it is the earliest. For the
    /// first release it is the latest, because that release includes all earlier history.
    /// </summary>
    public Draft? NextDraftToApprove(PendingDrafts pending, bool isFirstRelease)
    {
        var due = pending.Drafts.FindAll(draft => draft.Release.Quarter <= Quarter);
        if (due.IsEmpty)
            return null;

        return isFirstRelease ? due[^1] : due[0];
    }
}
