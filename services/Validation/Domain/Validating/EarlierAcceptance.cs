using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Keeps a file that version 1.0.0 accepted in history when today's rules would refuse it.</summary>
/// <remarks>Its errors become warnings, which hold up approval until an operator acknowledges or voids the file.</remarks>
internal static class EarlierAcceptance
{
    public const string Rule = "accepted-under-earlier-rules";

    /// <param name="accepted">The verdict that has stood so far.</param>
    public static FileValidationResult Keep(
        JournalEntry file,
        FileValidationResult accepted,
        ValidationContext known,
        BlobStore blobs
    )
    {
        var today = Validator.Validate(file, known, blobs, waivesErrors: true);
        if (today.Outcome == Outcome.Accepted)
            return today with { AcceptedUnderEarlierRules = true };

        // Today's reading gives no usable rows, so those that were read at the time stand.
        var report = blobs.Load(today.Report);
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
                $"The file was accepted by version 1.0.0, and stays so. A new file would be refused ({error.Rule}): {error.Message}",
        };
}
