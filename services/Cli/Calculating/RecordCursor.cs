using Mpi.FileReading;
using Mpi.SeriesFiles;

namespace Mpi.Cli;

/// <summary>
/// Reads a small table that has one record in each row, such as a register of managers. An instance is a cursor on the
/// current row. Its accessors collect errors instead of throwing, so that every error is reported with its line.
/// </summary>
internal sealed class RecordCursor
{
    private readonly List<Finding> errors;
    private readonly Table table;
    private int row;

    private RecordCursor(Table table)
    {
        this.table = table;
        errors = TableFindings.Errors(table);
    }

    /// <param name="strict">
    /// Whether an unknown column is an error. Use it where a misspelt heading would silently drop a rule.
    /// </param>
    /// <exception cref="FileRefusedException">The file has errors.</exception>
    public static List<T> Read<T>(
        CommandContext context,
        string path,
        Column[] columns,
        Func<RecordCursor, T> readRow,
        bool strict = true
    )
    {
        var layout = new TableLayout(columns)
        {
            DateOrder = TableFindings.OrderOf(context.Get(ReadingOptions.DateOrder)),
        };
        var table = TableReader.Read(
            new MemoryStream(LocalFile.Read(path)),
            layout,
            context.Get(LocalFile.PasswordOption)
        );
        var file = new RecordCursor(table);
        if (strict)
            file.RejectUnknownColumns(columns);

        var records = new List<T>();
        if (file.errors.Count == 0)
        {
            for (; file.row < table.Rows; file.row++)
                records.Add(readRow(file));
        }

        context.ReportAndThrowOnErrors(path, [.. file.errors, .. TableFindings.Assumptions(table)]);
        return records;
    }

    public string? Text(Column column)
    {
        var value =
            table.Text(column) is { } cells && cells.CodeOf(row) is >= 0 and var code ? cells.Values[code] : null;
        return CheckRequired(column, value);
    }

    public double? Number(Column column)
    {
        double? value = table.Numbers(column) is { } cells && !cells.IsBlank(row) ? cells[row] : null;
        return CheckRequired(column, value);
    }

    public DateOnly? Date(Column column) => CheckRequired(column, table.Dates(column)?[row]);

    /// <summary>Reads a rate as a fraction. Any rate but zero must be written as a percentage.</summary>
    public double? Rate(Column column)
    {
        var rate = Number(column);
        if (rate is null or 0 || table.Numbers(column)!.IsPercent(row))
            return rate;

        return AddError<double?>(column, $"{rate} could be a fraction or a percentage. Write it with its % sign.");
    }

    public bool? Boolean(Column column) =>
        Text(column)?.ToUpperInvariant() switch
        {
            null => null,
            "YES" or "Y" or "TRUE" or "1" => true,
            "NO" or "N" or "FALSE" or "0" => false,
            _ => AddError<bool?>(column, $"\"{Text(column)}\" is neither yes nor no. Write one of them."),
        };

    /// <summary>Reads an enum value by name, ignoring case, hyphens and spaces.</summary>
    public T? Choice<T>(Column column)
        where T : struct, Enum
    {
        if (Text(column) is not { } text)
            return null;

        var name = text.Replace("-", "").Replace(" ", "");
        foreach (var value in Enum.GetValues<T>())
        {
            if (Names.Match($"{value}", name))
                return value;
        }

        var choices = string.Join(", ", Enum.GetValues<T>().Select(value => CommandSyntax.FormatValue(value)));
        return AddError<T?>(column, $"\"{text}\" is not a valid value. Write one of {choices}.");
    }

    /// <summary>Records an error in the current row, and returns a default value so that reading can go on.</summary>
    public T? AddError<T>(Column column, string message)
    {
        errors.Add(new Finding(Severity.Error, "record", message) { Line = table.LineOf(row), Column = column.Name });
        return default;
    }

    private void RejectUnknownColumns(Column[] knownColumns)
    {
        var knownNames = string.Join(", ", knownColumns.Select(column => column.Name));
        foreach (var column in table.UnknownColumns)
        {
            var message = $"There is no column \"{column.Name}\". Use {knownNames}.";
            errors.Add(new Finding(Severity.Error, "unknown-column", message) { Line = column.Line });
        }
    }

    private T? CheckRequired<T>(Column column, T? value) =>
        value is null && column.Required
            ? AddError<T>(column, $"{column.Name} is blank. Fill it in, or delete the row.")
            : value;
}
