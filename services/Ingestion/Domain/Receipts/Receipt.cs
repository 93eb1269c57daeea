using System.Text;

namespace Mpi.Ingestion.Domain;

/// <summary>What a manager is told of a file: the verdict, how the file was read, and every finding.</summary>
internal sealed class Receipt(JournalEntry arrival, FileValidationResult verdict, Report report)
{
    private const int LongestStem = 100;

    private readonly FileSent file = (FileSent)arrival.Input;

    public string Subject => $"Submission {arrival.Number} ({file.Name}): {Outcome}";

    /// <summary>The name that the manager gave is only a hint here, so nothing of it that a path could misread is kept.</summary>
    public string FileName =>
        $"{arrival.Number:000000}-{string.Concat(file.Name.Take(LongestStem).Select(Harmless))}.{Outcome}.txt";

    public bool ConcernsTheOperator =>
        verdict.NeedsAcknowledgement
        || verdict.Stopped is not null
        || verdict.AcceptedUnderEarlierRules == true
        || report.Findings.Exists(finding => finding.Rule.StartsWith("sample-", StringComparison.Ordinal));

    public string Text
    {
        get
        {
            var text = new StringBuilder()
                .AppendLine($"{Outcome.ToUpperInvariant()}: {file.Name}")
                .AppendLine(Meaning)
                .AppendLine()
                .AppendLine($"Submission  {arrival.Number}")
                .AppendLine($"Manager     {arrival.Manager}")
                .AppendLine($"Received    {arrival.At:u}")
                .AppendLine($"SHA-256     {file.Original}");
            if (verdict.Quarter is { } quarter)
                text.AppendLine($"Quarter     {quarter}").AppendLine($"Rows        {verdict.Rows:N0}");

            Section(text, "How the file was read", report.Reading);
            foreach (var findings in report.Findings.GroupBy(finding => finding.Severity))
                Section(text, $"{findings.Key}s ({findings.Count():N0})", findings.Select(Line));
            return text.ToString();
        }
    }

    private string Outcome => verdict.Outcome.ToString().ToLowerInvariant();

    private string Meaning =>
        verdict switch
        {
            { Outcome: Contracts.Outcome.Refused } =>
                "Nothing in the file has been used. Mend the errors, and send the whole file again.",
            { AcceptedUnderEarlierRules: true } =>
                "The file stays accepted, but today's rules would refuse it. Check the warnings, and send corrections.",
            { Stopped: not null } =>
                "The file has been taken, but some portfolios stop with money in them. Send the rest, or declare them closed.",
            { NeedsAcknowledgement: true } =>
                "The file has been taken, but may have been cut short. The operator will check; "
                    + "a .sha256 file sent with it settles the matter.",
            { Outcome: Contracts.Outcome.Accepted } =>
                "The file has been taken. To correct a return, send its row again.",
            _ => "The file changes no figure.",
        };

    private static char Harmless(char character) =>
        char.IsAsciiLetterOrDigit(character) || character is '-' or '.' ? character : '_';

    private static string Line(Finding finding) =>
        $"{(finding.Place() is "" ? "" : $"{finding.Place()}: ")}{finding.Message} [{finding.Rule}]";

    private static void Section(StringBuilder text, string title, IEnumerable<string> lines)
    {
        if (lines.Any())
            text.AppendLine().AppendLine(title).AppendJoin("", lines.Select(line => $"- {line}{Environment.NewLine}"));
    }
}
