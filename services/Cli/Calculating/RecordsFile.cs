using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.Ingestion.Domain;
using Mpi.SeriesFiles;

namespace Mpi.Cli;

/// <summary>A small table with one thing in each row, such as a register. Every fault is reported, with its line.</summary>
internal sealed class RecordsFile
{
    private readonly List<Finding> faults;
    private readonly Table table;
    private int row;

    private RecordsFile(Table table) => (this.table, faults) = (table, TableFindings.Errors(table));

    /// <param name="strict">Whether an unknown column is a fault, as where a misspelt one would silently drop a rule.</param>
    public static List<T> Read<T>(
        CommandContext call,
        string path,
        Column[] columns,
        Func<RecordsFile, T> read,
        bool strict = true
    )
    {
        var layout = new TableLayout(columns) { DateOrder = TableFindings.OrderOf(call.Get(ReadingOptions.DateOrder)) };
        var file = new RecordsFile(
            TableReader.Read(new MemoryStream(LocalFile.Read(path)), layout, call.Get(LocalFile.Password))
        );
        file.faults.AddRange(
            (strict ? file.table.UnknownColumns : []).Select(column => new Finding(
                Severity.Error,
                "unknown-column",
                $"There is no column \"{column.Name}\". Use {string.Join(", ", columns.Select(known => known.Name))}."
            )
            {
                Line = column.Line,
            })
        );

        var (records, readable) = (new List<T>(), file.faults.Count == 0);
        for (; readable && file.row < file.table.Rows; file.row++)
            records.Add(read(file));
        call.Accept(path, [.. file.faults, .. TableFindings.Assumptions(file.table)]);
        return records;
    }

    public string? Text(Column column) =>
        Given(column, table.Text(column) is { } text && text.CodeOf(row) is >= 0 and var at ? text.Values[at] : null);

    public double? Number(Column column) =>
        Given<double?>(column, table.Numbers(column) is { } numbers && !numbers.IsBlank(row) ? numbers[row] : null);

    public DateOnly? Date(Column column) => Given(column, table.Dates(column)?[row]);

    public double? Rate(Column column) =>
        Number(column) is var rate && (rate is null or 0 || table.Numbers(column)!.IsPercent(row))
            ? rate
            : Fault<double?>(column, $"{rate} could be a fraction or a percentage. Write it with its % sign.");

    public bool? Truth(Column column) =>
        Text(column)?.ToUpperInvariant() switch
        {
            null => null,
            "YES" or "Y" or "TRUE" or "1" => true,
            "NO" or "N" or "FALSE" or "0" => false,
            _ => Fault<bool?>(column, $"\"{Text(column)}\" is neither yes nor no. Write one of them."),
        };

    public T? Word<T>(Column column)
        where T : struct, Enum =>
        Text(column) is not { } text
            ? null
            : Enum.GetValues<T>()
                .Cast<T?>()
                .FirstOrDefault(word => Names.Match($"{word}", text.Replace("-", "").Replace(" ", "")))
                ?? Fault<T?>(
                    column,
                    $"\"{text}\" will not do. Write one of {string.Join(", ", Enum.GetValues<T>().Select(word => CommandSyntax.Word(word)))}."
                );

    public T? Fault<T>(Column column, string message)
    {
        faults.Add(new Finding(Severity.Error, "record", message) { Line = table.LineOf(row), Column = column.Name });
        return default;
    }

    private T? Given<T>(Column column, T? value) =>
        value is null && column.Required
            ? Fault<T>(column, $"{column.Name} is blank. Fill it in, or delete the row.")
            : value;
}
