using Mpi.History;
using Mpi.Portal.Pages;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Finds the files behind a draft whose warnings nobody has acknowledged.</summary>
internal sealed class OpenWarnings(Archive archive, BlobStore blobs)
{
    private const int MaxListedOfOneRule = 3;

    private readonly Release? published = archive.Releases.LastOrDefault();
    private readonly List<SubmissionView> submissions = SubmissionView.ListFrom([.. archive.Journal]);

    /// <summary>A file that blocks approval blocks every draft, so it is listed for all of them.</summary>
    public ImmutableList<FileWarnings> Behind(Draft draft) =>
        [
            .. submissions
                .Where(submission => submission.HasOpenWarnings)
                .Where(submission =>
                    submission.BlocksApproval || (IsBehind(submission, draft) && !IsReplaced(submission))
                )
                .Select(Describe),
        ];

    /// <summary>Whether the file has rows that the draft would be the first to publish.</summary>
    private bool IsBehind(SubmissionView submission, Draft draft)
    {
        var isNewSinceRelease = submission.Entry.Number > (published?.Cut ?? 0);
        var quarters = submission.Validation!.Batches.Keys.ToList();

        // Holdings and liabilities are not stored by quarter.
        if (quarters.Count == 0)
            return isNewSinceRelease;

        var isRestatement = draft.Release.Version > 1;
        return quarters.Exists(quarter =>
            quarter <= draft.Release.Quarter
            && (published is null || (isRestatement ? isNewSinceRelease : quarter > published.Id.Quarter))
        );
    }

    /// <summary>Whether later files have replaced every row of a file of reported returns.</summary>
    private bool IsReplaced(SubmissionView submission)
    {
        var (entry, _, validation, _) = submission;
        var hasLaterFile = submissions.Exists(other =>
            other.Entry.Manager == entry.Manager && other.Entry.Number > entry.Number
        );
        if (!hasLaterFile || validation is not { Source: Source.Reported, Batches.IsEmpty: false })
            return false;

        var results = archive.Journal.FindLast(record => record.Entry.Manager == entry.Manager)!.Contribution!;
        var history = blobs.Load(results.History);
        var currentRows = validation.Batches.Keys.SelectMany(quarter => history.Batch(quarter, blobs).Rows);
        return !currentRows.Any(row => row.Origin.Submission == entry.Number);
    }

    private FileWarnings Describe(SubmissionView submission)
    {
        var findings = blobs.Load(submission.Validation!.Report).Findings;
        var warnings = findings.Where(finding => finding.Severity == Severity.Warning);
        return new FileWarnings(
            submission.Entry.Number,
            submission.Entry.Manager!,
            submission.File.Name,
            FindingText.Group(warnings, MaxListedOfOneRule),
            submission.BlocksApprovalBecause
        );
    }
}
