using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>
/// Keeps a file that version 1.0.0 accepted in the manager's history, although the current rules would refuse it.
/// </summary>
/// <remarks>
/// The file's errors become warnings, which block approval until an operator acknowledges or voids it.
/// </remarks>
internal static class EarlierAcceptance
{
    public const string Rule = "accepted-under-earlier-rules";

    /// <param name="accepted">The file's existing validation result.</param>
    public static FileValidationResult Keep(
        JournalEntry file,
        FileValidationResult accepted,
        ValidationContext context,
        BlobStore blobs
    )
    {
        var current = Validator.Validate(file, context, blobs, waivesErrors: true);
        if (current.Outcome == Outcome.Accepted)
            return current with { AcceptedUnderEarlierRules = true };

        // The current rules give no usable rows, so keep the rows that were read originally.
        var report = blobs.Load(current.Report);
        var findings = report.Findings.ConvertAll(finding =>
            finding.Severity == Severity.Error ? AsWarning(finding) : finding
        );
        return accepted with
        {
            Report = blobs.Store(report with { Findings = findings }),
            Warnings = findings.Count(finding => finding.Severity == Severity.Warning),
            AcceptedUnderEarlierRules = true,
        };
    }

    public static Finding AsWarning(Finding error) =>
        error with
        {
            Severity = Severity.Warning,
            Rule = Rule,
            Message =
                "The file was accepted by version 1.0.0, and remains accepted. "
                + $"A new file would be refused ({error.Rule}): {error.Message}",
        };
}
