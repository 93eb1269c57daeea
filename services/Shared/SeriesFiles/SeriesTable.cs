using Mpi.FileReading;

namespace Mpi.SeriesFiles;

/// <summary>
/// A parsed file with a date column and a column for each series. The readers of its columns add their findings to it.
/// </summary>
internal sealed class SeriesTable
{
    private readonly byte[] content;
    private readonly List<Finding> findings = [];

    /// <param name="columns">The columns to read. Other columns are not checked.</param>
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

    /// <summary>Reads a file whose series are not known in advance.</summary>
    /// <param name="isWanted">Selects the columns by name. Null reads every column that holds a series.</param>
    /// <param name="isSeries">
    /// Whether a column holds the right kind of number. The others are left out with a warning.
    /// </param>
    public static SeriesTable ReadAll(
        byte[] content,
        ColumnKind dateKind,
        SeriesOptions options,
        Func<string, bool>? isWanted,
        Func<NumberColumn, bool> isSeries
    )
    {
        // The first pass only finds the headings, and the second reads those columns.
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

        // Read again without the columns that are not series, so that their faults are not reported.
        var table = new SeriesTable(content, dateKind, all.Series.Except(others), options);
        foreach (var column in others.Where(column => all.FilledRows(column).Any()))
            table.Report(
                Severity.Warning,
                "unknown-column",
                "The column does not contain a series of numbers, so it is left out.",
                column: column
            );
        return table;
    }

    /// <summary>
    /// Reads the columns that were not asked for into a separate table, so that their findings do not affect this one.
    /// </summary>
    public SeriesTable ReadOtherColumns() => new(content, Date.Kind, OtherColumns(), Options);

    public DateOnly? DateAt(int row) => Table.Dates(Date)?[row];

    public NumberColumn Numbers(Column column) => Table.Numbers(column)!;

    public IEnumerable<int> FilledRows(Column column) => Rows.Where(row => !Numbers(column).IsBlank(row));

    /// <summary>Reports each row that has a number and no date.</summary>
    public void RequireDates()
    {
        bool HasNumber(int row) => Series.Exists(column => !Numbers(column).IsBlank(row));

        foreach (var row in Rows.Where(row => DateAt(row) is null && HasNumber(row)))
            ReportError("missing-value", "The date is blank. Fill it in, or delete the row.", row, Date);
    }

    public void ReportError(string rule, string message, int? row = null, Column? column = null) =>
        Report(Severity.Error, rule, message, row, column);

    public void Report(Severity severity, string rule, string message, int? row = null, Column? column = null)
    {
        var part = row is null ? "" : Table.Parts[Table.PartOf(row.Value)];
        findings.Add(
            new Finding(severity, rule, message)
            {
                Part = part is "" ? null : part,
                Line = row is null ? null : Table.LineOf(row.Value),
                Column = column?.Name,
            }
        );
    }

    public void Report(IEnumerable<Finding> found) => findings.AddRange(found);

    /// <summary>Adds one warning for all the rows that repeat an earlier one.</summary>
    public void ReportRepeats(IReadOnlyCollection<int> rows, Column? column = null)
    {
        if (rows.Count == 0)
            return;

        var others = rows.Count > 1 ? $" The same applies to {rows.Count - 1:N0} more rows." : "";
        Report(
            Severity.Warning,
            "repeated-row",
            $"The row repeats an earlier one. It is counted once. Delete the duplicate.{others}",
            rows.Min(),
            column
        );
    }

    /// <summary>
    /// Returns the value, or null if there are errors, with the distinct findings ordered by severity.
    /// </summary>
    public FileResult<T> ToResult<T>(T value)
        where T : class => new(HasErrors ? null : value, [.. findings.Distinct().OrderBy(finding => finding.Severity)]);

    private IEnumerable<Column> OtherColumns() => Table.UnknownColumns.Select(column => SeriesColumn(column.Name));
}
