using System.Text;

namespace Mpi.FileReading.Tests;

/// <summary>A three-row sample table, and helpers that read a file and compare the result with it.</summary>
internal static class Sample
{
    public const string HeaderRow = "Manager,Mandate,Value Date,Currency,Returns,Cash";

    public const string Body = """
        Acme,Modéré,31/01/2025,GBP,0.0123,
        Acme,Modéré,28/02/2025,GBP,-0.0045,
        Acme,Modéré,31/03/2025,GBP,0.02,

        """;

    public const string Csv = HeaderRow + "\n" + Body;

    public static readonly Column Manager = new("Manager", ColumnKind.Text, Required: true);
    public static readonly Column Mandate = new("Mandate", ColumnKind.Text, Required: true) { Aliases = ["Model"] };
    public static readonly Column Date = new("Value Date", ColumnKind.MonthEnd, Required: true);
    public static readonly Column Currency = new("Currency", ColumnKind.Text, Required: true);
    public static readonly Column Returns = new("Returns", ColumnKind.Number, Required: true);
    public static readonly Column Cash = new("Cash", ColumnKind.Number);
    public static readonly TableLayout Layout = new([Manager, Mandate, Date, Currency, Returns, Cash]);

    public static readonly string[] Expected =
    [
        "Acme|Modéré|2025-01-31|GBP|0.0123|",
        "Acme|Modéré|2025-02-28|GBP|-0.0045|",
        "Acme|Modéré|2025-03-31|GBP|0.02|",
    ];

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", name));

    public static Table Read(string text, TableLimits? limits = null) => Read(Utf8(text), limits: limits);

    public static Table Read(byte[] bytes, string? password = null, TableLimits? limits = null) =>
        TableReader.Read(new MemoryStream(bytes), Layout, password, limits);

    public static Table Read(string text, params Column[] columns) =>
        TableReader.Read(new MemoryStream(Utf8(text)), new(columns));

    public static Table Read(string text, TableLayout layout) => Read(Utf8(text), layout);

    public static Table Read(byte[] bytes, TableLayout layout) => TableReader.Read(new MemoryStream(bytes), layout);

    /// <summary>Reads the cells, each in quotes, as the second column of a two-column file.</summary>
    public static Table ReadCells(Column column, char separator, IEnumerable<string> cells) =>
        Read($"Id{separator}{column.Name}\n{string.Concat(cells.Select(cell => $"x{separator}\"{cell}\"\n"))}", column);

    /// <summary>Formats each row in the same way as <see cref="Expected"/>.</summary>
    public static string[] Lines(Table table) =>
        [
            .. Enumerable
                .Range(0, table.Rows)
                .Select(row => string.Join('|', Layout.Columns.Select(column => FormatCell(table, column, row)))),
        ];

    /// <summary>Formats the cells of one column.</summary>
    public static string[] Cells(Table table, Column column) =>
        [.. Enumerable.Range(0, table.Rows).Select(row => FormatCell(table, column, row))];

    public static void AssertSampleRows(Table table)
    {
        Assert.Empty(table.Faults);
        Assert.Equal(Expected, Lines(table));
    }

    public static TableFault AssertFault(Table table, string rule, int? line = null)
    {
        var fault = Assert.Single(table.Faults);
        Assert.Equal((rule, line), (fault.Rule, fault.Line));
        return fault;
    }

    public static TableAssumption AssertAssumption(Table table, string rule, bool isDoubtful, int line)
    {
        Assert.Empty(table.Faults);
        var assumption = Assert.Single(table.Assumptions);
        Assert.Equal((rule, isDoubtful, line), (assumption.Rule, assumption.IsDoubtful, assumption.Line));
        return assumption;
    }

    private static string FormatCell(Table table, Column column, int row)
    {
        if (table.Text(column) is { } text)
            return text.CodeOf(row) < 0 ? "" : text.Values[text.CodeOf(row)];
        if (table.Numbers(column) is { } numbers)
            return numbers.IsBlank(row) ? "" : $"{numbers[row]}";

        return $"{table.Dates(column)?[row]:O}";
    }
}
