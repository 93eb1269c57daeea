using Mpi.FileReading;

namespace Mpi.SeriesFiles;

/// <summary>The numbers that research files write in place of a missing return: −99.99 and −999.</summary>
internal static class MissingMarker
{
    public const string Rule = "missing-marker";

    /// <summary>
    /// Whether a row holds a marker. If the cell or its heading has a % sign, the value has already been divided by
    /// 100.
    /// </summary>
    public static bool IsAt(NumberColumn returns, int row) =>
        returns.IsPercent(row) ? returns[row] is -0.9999 or -9.99 : returns[row] is -99.99 or -999;

    public static List<int> RowsIn(NumberColumn? returns)
    {
        var rows = new List<int>();
        var values = returns is null ? [] : returns.Values;
        for (var row = 0; row < values.Length; row++)
        {
            if (values[row] <= -0.9999 && IsAt(returns!, row))
                rows.Add(row);
        }

        return rows;
    }

    public static string Describe(int count) =>
        "-99.99 and -999 mark a missing return, "
        + $"so {(count == 1 ? "this month has" : $"this month and {count - 1:N0} more have")} no return.";
}
