using Mpi.History;
using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>Collects a composite's findings. One that holds for several months is given once, with those months.</summary>
internal sealed class CompositeFindings
{
    private readonly OrderedDictionary<Finding, List<Month>> monthsOf = [];

    public void Add(Severity severity, string rule, string message) => Add([new Finding(severity, rule, message)]);

    public void Add(IEnumerable<Finding> findings)
    {
        foreach (var finding in findings)
            monthsOf.TryAdd(finding, []);
    }

    public void AddForMonth(Severity severity, string rule, Month month, string message)
    {
        var finding = new Finding(severity, rule, message);
        monthsOf.TryAdd(finding, []);
        monthsOf[finding].Add(month);
    }

    public ImmutableList<Finding> ToList() =>
        [
            .. from found in monthsOf
            orderby found.Key.Severity
            select found.Value.Count == 0
                ? found.Key
                : found.Key with
                {
                    Message = $"{MonthRanges.Describe(found.Value)}: {found.Key.Message}",
                },
        ];
}
