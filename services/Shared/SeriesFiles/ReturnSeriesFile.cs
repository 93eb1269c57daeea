using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>
/// Reads series of monthly returns, or of the levels from which returns are calculated. The series may start and end at
/// different dates.
/// </summary>
internal static class ReturnSeriesFile
{
    // A benchmark is used without further review, so its limit (1,000% a month) is much tighter than the general limit
    // on returns.
    private const double MaxBenchmarkReturn = 10;

    /// <param name="columns">Made with <see cref="SeriesTable.SeriesColumn"/>.</param>
    /// <returns>The series that the file has, by name.</returns>
    public static FileResult<Dictionary<string, ReturnSeries>> Read(
        byte[] content,
        IEnumerable<Column> columns,
        SeriesOptions options
    )
    {
        var file = new SeriesTable(content, ColumnKind.MonthEnd, columns, options);
        return file.ToResult(ReadSeries(file));
    }

    /// <param name="isUsed">Chooses the series by name. Null reads every column that holds a number.</param>
    public static FileResult<ReferenceTable> ReadBenchmarks(
        byte[] content,
        SeriesOptions options,
        Func<string, bool>? isUsed = null
    )
    {
        var file = SeriesTable.ReadAll(
            content,
            ColumnKind.MonthEnd,
            options with
            {
                RequiresUnit = true,
            },
            isUsed is null ? null : heading => isUsed(NameOf(heading)),
            numbers => numbers.Values.ContainsAnyExcept(double.NaN)
        );
        var benchmarks = new ReferenceTable();
        foreach (var (heading, series) in ReadSeries(file))
        {
            foreach (var (month, value) in series.Months)
            {
                if (value > MaxBenchmarkReturn)
                    file.ReportError(
                        "series",
                        $"{value:0.##%} in {month} is not a plausible monthly return for {heading}. "
                            + "Check the unit, or add --levels."
                    );
                benchmarks.Set(NameOf(heading), month.LastDay, value);
            }
        }

        if (!file.HasErrors && isUsed is null && benchmarks.Series.Count == 0)
            file.ReportError(
                "no-series",
                "The file contains no series. Give a Date column, and a column of numbers for each series."
            );
        return file.ToResult(benchmarks);
    }

    private static string NameOf(string heading) => heading.Replace("(%)", "").Trim();

    private static Dictionary<string, ReturnSeries> ReadSeries(SeriesTable file)
    {
        var all = new Dictionary<string, ReturnSeries>(Names.Comparer);
        if (!file.HasErrors)
            file.RequireDates();

        var unit = file.HasErrors || file.Options.Levels ? null : SeriesUnit.Resolve(file);
        foreach (var column in file.HasErrors ? [] : file.Series)
        {
            var months = file.Options.Levels
                ? LevelColumn.Read(file, column)
                : new ReturnColumn(file, column, unit).Read();
            all[column.Name] = new ReturnSeries(months) { Name = column.Name };
        }

        return all;
    }
}
