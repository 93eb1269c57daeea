namespace Mpi.Performance;

/// <summary>Formats a set of months for use in a message.</summary>
internal static class MonthRanges
{
    private const int MaxRangesListed = 6;

    /// <summary>Lists months for a message, joining consecutive ones: "2024-02, 2024-05 to 2024-08".</summary>
    public static string Describe(IEnumerable<Month> months)
    {
        // Consecutive months have the same difference between month and position.
        var runs = months
            .Distinct()
            .Order()
            .Index()
            .GroupBy(month => month.Item - month.Index, month => month.Item)
            .ToList();
        var listed = runs.Take(MaxRangesListed)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}");
        var unlistedMonths = runs.Skip(MaxRangesListed).Sum(run => run.Count());
        return string.Join(", ", listed) + (unlistedMonths > 0 ? $" and {unlistedMonths:N0} more months" : "");
    }
}
