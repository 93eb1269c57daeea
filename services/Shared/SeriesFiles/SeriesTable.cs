using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>A file with a date column and a column for each series. It collects the findings of those who read it.</summary>
internal sealed class SeriesTable
{
    private readonly byte[] content;
    private readonly List<Finding> findings = [];

    /// <param name="columns">The columns to read. No other column is judged.</param>
    public SeriesTable(byte[] content, ColumnKind dateKind, IEnumerable<Column> columns, SeriesOptions options)
    {
        this.content = content;
        Options = options;
        Date = new Column("Date", dateKind, Required: true)
        {
            Aliases = ["Value Date", "Price Date", "Month", "Month End", "Period", ""],
            IsSeries = true,
        };

        List<Column> wanted = [.. columns];
        var layout = new TableLayout([Date, .. wanted]) { DateOrder = TableFindings.OrderOf(options.DateOrder) };
        Table = TableReader.Read(new MemoryStream(content), layout, options.Password, options.Limits);
        Series = wanted.FindAll(column => Table.Numbers(column) is not null);
        findings.AddRange(TableFindings.Errors(Table));
        findings.AddRange(TableFindings.Assumptions(Table));
    }

    public SeriesOptions Options { get; }

    public Table Table { get; }

    public Column Date { get; }

    /// <summary>The number columns that were asked for and found.</summary>
    public List<Column> Series { get; }

    public bool HasErrors => findings.Exists(finding => finding.Severity == Severity.Error);

    /// <summary>The rows up to the last date that is wanted, and those without a date.</summary>
    public IEnumerable<int> Rows => Enumerable.Range(0, Table.Rows).Where(row => !(DateAt(row) > Options.To));

    public static Column SeriesColumn(string name, bool required = false) =>
        new(name, ColumnKind.Number, required) { HasGaps = true, IsSeries = true };

    /// <summary>Reads the columns whose names are wanted, or with no choice given, every column that holds a series.</summary>
    /// <param name="isSeries">Says whether a column holds the right kind of number at all. Others are named in a warning.</param>
    public static SeriesTable ReadAll(
        byte[] content,
        ColumnKind dateKind,
        SeriesOptions options,
        Func<string, bool>? isWanted,
        Func<NumberColumn, bool> isSeries
    )
    {
        var headings = new SeriesTable(content, dateKind, [], options).OtherColumns();
        var all = new SeriesTable(
            content,
            dateKind,
            headings.Where(column => isWanted?.Invoke(column.Name) ?? true),
            options
        );
        var others = isWanted is null ? all.Series.FindAll(column => !isSeries(all.Table.Numbers(column)!)) : [];
        if (others.Count == 0 || others.Count == all.Series.Count)
            return all;

        var table = new SeriesTable(content, dateKind, all.Series.Except(others), options);
        foreach (var column in others.Where(column => all.FilledRows(column).Any()))
            table.Report(
                Severity.Warning,
                "unknown-column",
                "The column holds no series, and is left out.",
                column: column
            );
        return table;
    }

    /// <summary>The columns that were not asked for, read without being judged.</summary>
    public SeriesTable ReadOtherColumns() => new(content, Date.Kind, OtherColumns(), Options);

    public DateOnly? DateAt(int row) => Table.Dates(Date)?[row];

    public NumberColumn Numbers(Column column) => Table.Numbers(column)!;

    public IEnumerable<int> FilledRows(Column column) => Rows.Where(row => !Numbers(column).IsBlank(row));

    /// <summary>Reports each row that has a number and no date.</summary>
    public void RequireDates()
    {
        foreach (
            var row in Rows.Where(row => DateAt(row) is null && Series.Exists(column => !Numbers(column).IsBlank(row)))
        )
            Refuse("missing-value", "The date is blank. Fill it in, or delete the row.", row, Date);
    }

    public void Refuse(string rule, string message, int? row = null, Column? column = null) =>
        Report(Severity.Error, rule, message, row, column);

    public void Report(Severity severity, string rule, string message, int? row = null, Column? column = null) =>
        findings.Add(
            new Finding(severity, rule, message)
            {
                Part =
                    row is null || Table.Parts[Table.PartOf(row.Value)] is ""
                        ? null
                        : Table.Parts[Table.PartOf(row.Value)],
                Line = row is null ? null : Table.LineOf(row.Value),
                Column = column?.Name,
            }
        );

    public void Report(IEnumerable<Finding> found) => findings.AddRange(found);

    /// <summary>Says once that rows were given twice.</summary>
    public void ReportRepeats(IReadOnlyCollection<int> rows, Column? column = null)
    {
        if (rows.Count == 0)
            return;

        var others = rows.Count > 1 ? $" The same goes for {rows.Count - 1:N0} more rows." : "";
        Report(
            Severity.Warning,
            "repeated-row",
            $"The row repeats an earlier one. It is counted once; delete it.{others}",
            rows.Min(),
            column
        );
    }

    public FileResult<T> Conclude<T>(T value)
        where T : class => new(HasErrors ? null : value, [.. findings.Distinct().OrderBy(finding => finding.Severity)]);

    private IEnumerable<Column> OtherColumns() => Table.UnknownColumns.Select(column => SeriesColumn(column.Name));
}
