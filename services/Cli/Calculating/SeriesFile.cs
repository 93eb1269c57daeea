using Mpi.Calculations;
using Mpi.Tables;
using Mpi.Validation;

namespace Mpi.Cli;

/// <summary>A date column, and one column of monthly returns for each series. Series may start and end at different dates.</summary>
internal static class SeriesFile
{
    public static readonly Option<ReturnUnit?> Unit =
        Syntax.Option<ReturnUnit?>("--unit", "What bare returns mean, where that is in doubt.");

    private static readonly Column Date = new("Date", ColumnKind.MonthEnd, Required: true)
    {
        Aliases = ["Value Date", "Month", "Month End", "Period", ""],
    };

    /// <param name="say">Is told the unit of each series in which it had to be inferred.</param>
    /// <param name="optional">Series that are read only if the file has them.</param>
    /// <returns>The named series, by name.</returns>
    /// <exception cref="RefusedException">With every fault in the dates and in those series.</exception>
    public static Dictionary<string, ReturnSeries> Read(
        string path, string[] names, DateOnly to, ReturnUnit? unit, string? password, Action<string> say, string[]? optional = null)
    {
        Column[] columns =
        [
            .. names.Concat(optional ?? []).Distinct(Names.Comparer)
                .Select(name => new Column(name, ColumnKind.Number, Required: names.Contains(name)) { HasGaps = true }),
        ];
        if (Array.Find(columns, column => string.IsNullOrWhiteSpace(column.Name) || Names.Match(column.Name, Date.Name)) is { } wrong)
            throw new UsageException($"\"{wrong.Name}\" cannot be a series. Name a column of returns.");

        var table = TableReader.Read(new MemoryStream(LocalFile.Read(path)), new TableLayout([Date, .. columns]), password);
        List<Finding> faults = [.. table.Faults.Select(Validator.FindingOf)];
        var series = faults.Count > 0 ? []
            : columns.Where(column => table.Numbers(column) is not null).ToDictionary(column => column.Name, ReadSeries, Names.Comparer);
        return faults.Count == 0 ? series : throw new RefusedException(string.Join('\n', faults.Select(fault => fault.InWords(path))));

        ReturnSeries ReadSeries(Column column)
        {
            var (dates, numbers) = (table.Dates(Date)!, table.Numbers(column)!);
            var scale = Scale.Of(numbers, recorded: null, unit);
            if (scale.Doubt is not null)
                Fault(scale.FirstBare!.Value, column, "The returns could be fractions or percentages. Say which with --unit.");
            else if (unit is null && scale.Unit is not null)
                say($"{column.Name}: {scale.Reading}");

            var months = new Dictionary<Month, (int Row, double Return)>();
            foreach (var row in Enumerable.Range(0, table.Rows).Where(row => !numbers.IsBlank(row) && !(dates[row] > to)))
            {
                var value = scale.Fraction(numbers, row);
                if (dates[row] is not { } date)
                    Fault(row, Date, "The date is blank. Fill it in, or delete the row.");
                else if (value <= -1)
                    Fault(row, column, $"A return of {new Rate(value)} loses everything or more. Check its unit.");
                else if (value > Statistics.Largest)
                    Fault(row, column, $"{numbers[row]} is too large for a return. Name a column of returns, not of values.");
                else if (!months.TryAdd(Month.Of(date), (row, value)) && months[Month.Of(date)] is var first
                    && (dates[first.Row] != date || !first.Return.Equals(value)))
                    Fault(row, Date, $"{Month.Of(date)} is also at line {table.LineOf(first.Row)}. Give one return a month.");
            }

            return new ReturnSeries(months.Select(month => (month.Key, month.Value.Return)));
        }

        void Fault(int row, Column column, string message) =>
            faults.Add(new Finding(Severity.Error, "series", message) { Line = table.LineOf(row), Column = column.Name });
    }
}
