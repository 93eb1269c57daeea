namespace Mpi.Performance;

internal static class MonthRanges
{
    private const int MostListed = 6;

    /// <summary>Lists months for a message, joining consecutive ones: "2024-02, 2024-05 to 2024-08".</summary>
    public static string Describe(IEnumerable<Month> months)
    {
        var runs = months
            .Distinct()
            .Order()
            .Index()
            .GroupBy(month => month.Item - month.Index, month => month.Item)
            .ToList();
        var listed = runs.Take(MostListed)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}");
        var others = runs.Skip(MostListed).Sum(run => run.Count());
        return string.Join(", ", listed) + (others > 0 ? $" and {others:N0} more months" : "");
    }
}
