using System.Text;

namespace Mpi.Ingestion.Domain;

/// <summary>
/// The plain-text receipt that a manager gets for a file: the outcome, how the file was read, and every finding.
/// </summary>
internal sealed class Receipt(JournalEntry submission, FileValidationResult validation, Report report)
{
    private const int MaxNameLength = 100;

    private readonly FileSent file = (FileSent)submission.Input;

    public string Subject => $"Submission {submission.Number} ({file.Name}): {Outcome}";

    /// <summary>
    /// The receipt's file name. The manager chose the submitted name, so it is shortened, and every character that
    /// could have a meaning in a path is replaced.
    /// </summary>
    public string FileName =>
        $"{submission.Number:000000}-{string.Concat(file.Name.Take(MaxNameLength).Select(ToSafeCharacter))}.{Outcome}.txt";

    /// <summary>Whether the operator gets a copy.</summary>
    public bool NeedsOperatorAttention =>
        validation.NeedsAcknowledgement
        || validation.Stopped is not null
        || validation.AcceptedUnderEarlierRules == true
        || report.Findings.Exists(finding => finding.Rule.StartsWith("sample-", StringComparison.Ordinal));

    public string Text
    {
        get
        {
            var text = new StringBuilder()
                .AppendLine($"{Outcome.ToUpperInvariant()}: {file.Name}")
                .AppendLine(Explanation)
                .AppendLine()
                .AppendLine($"Submission  {submission.Number}")
                .AppendLine($"Manager     {submission.Manager}")
                .AppendLine($"Received    {submission.At:u}")
                .AppendLine($"SHA-256     {file.Original}");
            if (validation.Quarter is { } quarter)
                text.AppendLine($"Quarter     {quarter}").AppendLine($"Rows        {validation.Rows:N0}");

            AppendSection(text, "How the file was read", report.Reading);
            foreach (var findings in report.Findings.GroupBy(finding => finding.Severity))
                AppendSection(text, $"{findings.Key}s ({findings.Count():N0})", findings.Select(FormatFinding));
            return text.ToString();
        }
    }

    private string Outcome => validation.Outcome.ToString().ToLowerInvariant();

    private string Explanation =>
        validation switch
        {
            { Outcome: Contracts.Outcome.Refused } =>
                "Nothing in the file has been used. Correct the errors, and send the whole file again.",
            { AcceptedUnderEarlierRules: true } => "The file remains accepted, but the current rules would refuse it. "
                + "Check the warnings, and send corrections.",
            { Stopped: not null } =>
                "The file was accepted, but the valuations of some portfolios stop while they still hold "
                    + "money. Send the missing valuations, or declare the portfolios closed.",
            { NeedsAcknowledgement: true } =>
                "The file was accepted, but may have been cut short. The operator will check it. "
                    + "To prove that a file is complete, send a .sha256 checksum file with it.",
            { Outcome: Contracts.Outcome.Accepted } =>
                "The file was accepted. To correct a return, send its row again.",
            _ => "The file does not change any figures.",
        };

    private static char ToSafeCharacter(char character) =>
        char.IsAsciiLetterOrDigit(character) || character is '-' or '.' ? character : '_';

    private static string FormatFinding(Finding finding)
    {
        var place = finding.Location();
        var prefix = place is "" ? "" : $"{place}: ";
        return $"{prefix}{finding.Message} [{finding.Rule}]";
    }

    private static void AppendSection(StringBuilder text, string title, IEnumerable<string> lines)
    {
        if (lines.Any())
            text.AppendLine().AppendLine(title).AppendJoin("", lines.Select(line => $"- {line}{Environment.NewLine}"));
    }
}
