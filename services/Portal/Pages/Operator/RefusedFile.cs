namespace Mpi.Portal.Pages;

/// <summary>A refused file that the Quarter page lists.</summary>
/// <param name="IsCorrection">Whether the manager had already had a file accepted for its quarter.</param>
/// <param name="AcceptedSince">The manager's next accepted file of the same kind, if there is one.</param>
internal sealed record RefusedFile(SubmissionView Submission, bool IsCorrection, SubmissionView? AcceptedSince)
{
    /// <summary>
    /// Lists the files refused since the last release, newest first. An older one stays until its manager has a file
    /// accepted, so that a release does not hide a correction that never got in.
    /// </summary>
    /// <param name="submissions">Every manager's submissions, newest first.</param>
    public static List<RefusedFile> ListFrom(List<SubmissionView> submissions, long lastPublishedEntry)
    {
        var acceptedByManager = submissions
            .Where(submission => submission.Validation?.Outcome == Outcome.Accepted)
            .ToLookup(submission => submission.Entry.Manager);

        List<RefusedFile> listed = [];
        foreach (var refused in submissions)
        {
            if (refused.Validation is not { Outcome: Outcome.Refused } validation)
                continue;

            var number = refused.Entry.Number;
            var accepted = acceptedByManager[refused.Entry.Manager].ToList();
            var acceptedSince = accepted.FindLast(file =>
                file.Entry.Number > number && file.Validation!.Source == validation.Source
            );
            var isCorrection = accepted.Exists(file =>
                file.Entry.Number < number && file.Validation!.Quarter >= validation.Quarter
            );
            if (number > lastPublishedEntry || acceptedSince is null)
                listed.Add(new RefusedFile(refused, isCorrection, acceptedSince));
        }

        return listed;
    }
}
