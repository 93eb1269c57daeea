using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>
/// Collects a composite's findings. A finding that applies to several months is reported once, with a list of those
/// months.
/// </summary>
internal sealed class CompositeFindings
{
    private readonly OrderedDictionary<Finding, List<Month>> monthsByFinding = [];

    public void Add(Severity severity, string rule, string message) => Add([new Finding(severity, rule, message)]);

    public void Add(IEnumerable<Finding> findings)
    {
        foreach (var finding in findings)
            monthsByFinding.TryAdd(finding, []);
    }

    public void AddForMonth(Severity severity, string rule, Month month, string message)
    {
        var finding = new Finding(severity, rule, message);
        monthsByFinding.TryAdd(finding, []);
        monthsByFinding[finding].Add(month);
    }

    /// <summary>The findings in order of severity.</summary>
    public ImmutableList<Finding> ToList() =>
        [.. monthsByFinding.OrderBy(entry => entry.Key.Severity).Select(entry => WithMonths(entry.Key, entry.Value))];

    private static Finding WithMonths(Finding finding, List<Month> months) =>
        months.Count == 0 ? finding : finding with { Message = $"{MonthRanges.Describe(months)}: {finding.Message}" };
}
