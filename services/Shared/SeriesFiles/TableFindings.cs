using Mpi.FileReading;

namespace Mpi.SeriesFiles;

/// <summary>Turns the table reader's faults and assumptions into findings.</summary>
internal static class TableFindings
{
    private const int MaxListedSeparately = 10;

    /// <summary>
    /// Converts the faults to errors. More than <see cref="MaxListedSeparately"/> faults with the same rule, column and
    /// message become one finding, at the first line, with their count.
    /// </summary>
    public static List<Finding> Errors(Table table)
    {
        var findings = new List<Finding>();
        var counts = table.Faults.CountBy(GroupKey).ToDictionary();
        var listed = new HashSet<(string, string?, string)>();
        foreach (var fault in table.Faults)
        {
            var count = counts[GroupKey(fault)];
            if (count <= MaxListedSeparately)
                findings.Add(ToFinding(fault));
            else if (listed.Add(GroupKey(fault)))
                findings.Add(
                    ToFinding(fault) with
                    {
                        Message = $"{fault.Message} The same applies to {count - 1:N0} more rows.",
                    }
                );
        }

        foreach (var (rule, count) in table.UnlistedFaults.OrderBy(unlisted => unlisted.Key, StringComparer.Ordinal))
            findings.Add(
                new Finding(
                    Severity.Error,
                    rule,
                    $"There are {count:N0} further errors of this kind, which are not listed."
                )
            );

        return findings;
    }

    public static IEnumerable<Finding> Assumptions(Table table) =>
        table.Assumptions.Select(assumption => new Finding(
            assumption.IsDoubtful ? Severity.Warning : Severity.Note,
            assumption.Rule,
            assumption.Message
        )
        {
            Part = assumption.Part is "" ? null : assumption.Part,
            Line = assumption.Line,
            Column = assumption.Column,
        });

    public static DateOrder? OrderOf(DayMonthOrder? order) =>
        order switch
        {
            null => null,
            DayMonthOrder.DayFirst => DateOrder.DayFirst,
            _ => DateOrder.MonthFirst,
        };

    private static (string Rule, string? Column, string Message) GroupKey(TableFault fault) =>
        (fault.Rule, fault.Column, fault.Message);

    private static Finding ToFinding(TableFault fault) =>
        new(Severity.Error, fault.Rule, fault.Message)
        {
            Part = fault.Part is "" ? null : fault.Part,
            Line = fault.Line,
            Column = fault.Column,
            Value = fault.Value,
        };
}
