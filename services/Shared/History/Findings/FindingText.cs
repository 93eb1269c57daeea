using System.Globalization;
using System.Text;

namespace Mpi.History;

/// <summary>Formats findings for the terminal, error messages, pages and reports.</summary>
internal static class FindingText
{
    /// <summary>
    /// For example "prices.csv, line 7, Fund: warning: The row repeats an earlier one. [repeated-row]".
    /// </summary>
    public static string Line(Finding finding)
    {
        var location = finding.Location() is "" ? "" : $"{finding.Location()}: ";
        return Escape(
            $"{location}{finding.Severity.ToString().ToLowerInvariant()}: {finding.Message} [{finding.Rule}]"
        );
    }

    /// <summary>
    /// Shortens a long list of findings. A message that repeats often is listed once with a count. Beyond
    /// <paramref name="mostOfARule"/> different messages for a rule, the rest are only counted.
    /// </summary>
    public static ImmutableList<Finding> Group(IEnumerable<Finding> findings, int mostOfARule)
    {
        var grouped = ImmutableList.CreateBuilder<Finding>();
        foreach (var ruleFindings in findings.GroupBy(finding => (finding.Subject, finding.Severity, finding.Rule)))
        {
            var byMessage = ruleFindings.GroupBy(finding => (finding.Column, finding.Message)).ToList();
            grouped.AddRange(byMessage.Take(mostOfARule).SelectMany(same => CollapseRepeats([.. same], mostOfARule)));
            var unlisted = byMessage.Skip(mostOfARule).Sum(same => same.Count());
            if (unlisted > 0)
                grouped.Add(
                    new Finding(
                        ruleFindings.Key.Severity,
                        ruleFindings.Key.Rule,
                        $"And {unlisted:N0} more of this kind."
                    )
                    {
                        Subject = ruleFindings.Key.Subject,
                    }
                );
        }

        return grouped.ToImmutable();
    }

    /// <summary>Converts the plain sentences in results stored by version 1.0.0 into findings.</summary>
    public static ImmutableList<Finding> FromVersion1(ImmutableList<string> sentences) =>
        sentences.ConvertAll(sentence => new Finding(Severity.Warning, "problem", sentence));

    /// <summary>
    /// Replaces control and invisible characters with escapes such as \u001B, so that a terminal displays them and does
    /// not act on them.
    /// </summary>
    public static string Escape(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            return text;

        var escaped = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            var isHidden =
                char.GetUnicodeCategory(character)
                is UnicodeCategory.Control
                    or UnicodeCategory.Format
                    or UnicodeCategory.LineSeparator
                    or UnicodeCategory.ParagraphSeparator;
            escaped.Append(isHidden ? $"\\u{(int)character:X4}" : character);
        }

        return escaped.ToString();
    }

    private static List<Finding> CollapseRepeats(List<Finding> same, int maxListedSeparately) =>
        same.Count <= Math.Min(3, maxListedSeparately)
            ? same
            : [same[0] with { Message = $"{same[0].Message} The same applies to {same.Count - 1:N0} more rows." }];
}
