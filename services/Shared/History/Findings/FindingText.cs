using System.Globalization;
using System.Text;
using Mpi.Performance;

namespace Mpi.History;

/// <summary>The one way in which findings are written out: in a terminal, a refusal, a page or a report.</summary>
internal static class FindingText
{
    /// <summary>For example "prices.csv, line 7, Fund: warning: The row repeats an earlier one. [repeated-row]".</summary>
    public static string Line(Finding finding)
    {
        var place = finding.Place() is "" ? "" : $"{finding.Place()}: ";
        return Escape($"{place}{finding.Severity.ToString().ToLowerInvariant()}: {finding.Message} [{finding.Rule}]");
    }

    /// <summary>Shortens a long list: a repeated message is given once, and a rule's later findings only as a count.</summary>
    public static ImmutableList<Finding> Group(IEnumerable<Finding> findings, int mostOfARule)
    {
        var grouped = ImmutableList.CreateBuilder<Finding>();
        foreach (var ofRule in findings.GroupBy(finding => (finding.Subject, finding.Severity, finding.Rule)))
        {
            var repeats = ofRule.GroupBy(finding => (finding.Column, finding.Message)).ToList();
            grouped.AddRange(repeats.Take(mostOfARule).SelectMany(same => WithCount([.. same], mostOfARule)));
            var others = repeats.Skip(mostOfARule).Sum(same => same.Count());
            if (others > 0)
                grouped.Add(
                    new Finding(ofRule.Key.Severity, ofRule.Key.Rule, $"And {others:N0} more of this kind.")
                    {
                        Subject = ofRule.Key.Subject,
                    }
                );
        }

        return grouped.ToImmutable();
    }

    /// <summary>Results that version 1.0.0 stored have sentences in place of findings.</summary>
    public static ImmutableList<Finding> FromVersion1(ImmutableList<string> sentences) =>
        sentences.ConvertAll(sentence => new Finding(Severity.Warning, "problem", sentence));

    /// <summary>Writes control and invisible characters as escapes, such as \u001B, so that a terminal only shows them.</summary>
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

    private static List<Finding> WithCount(List<Finding> same, int mostListedSingly) =>
        same.Count <= Math.Min(3, mostListedSingly)
            ? same
            : [same[0] with { Message = $"{same[0].Message} The same goes for {same.Count - 1:N0} more rows." }];
}
