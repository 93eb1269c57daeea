namespace Mpi.FileReading;

/// <summary>Joins the parts of a file into one table, and explains a file in which no part is a table.</summary>
internal sealed class TableBuilder
{
    private const int MaxUnknownColumns = 20_000;

    private readonly List<string> parts = [];
    private readonly List<int> partStarts = [];
    private readonly TableLayout layout;
    private readonly ColumnStore<int> lines;
    private readonly Dictionary<Column, ColumnBuilder> columns = [];
    private readonly OrderedDictionary<string, int> unknownColumns = new(StringComparer.OrdinalIgnoreCase);
    private (int Score, TableFault[] Faults) bestSkipped = (int.MinValue, []);
    private int? headerLine;

    public TableBuilder(TableLayout layout, ReadLimitTracker budget, ColumnBuffers workspace) =>
        (this.layout, Headings, Budget, Workspace, lines) = (
            layout,
            new Headings(layout),
            budget,
            workspace,
            new(this)
        );

    public TableLayout Layout => layout;

    public Headings Headings { get; }

    public ReadLimitTracker Budget { get; }

    public ColumnBuffers Workspace { get; }

    public ReadingLog Log { get; } = new();

    public int Rows { get; private set; }

    /// <summary>How many rows there will be when the part has been read, if that is known, so that each column is allocated once.</summary>
    public int ExpectedRows { get; private set; }

    public bool EndsWithoutLineBreak { get; set; }

    public int LineOf(int row) => lines[row];

    public void BeginPart(Header header)
    {
        headerLine ??= header.FirstLine;
        parts.Add(Log.Part);
        partStarts.Add(Rows);
    }

    /// <remarks>A row takes a byte for each of its cells, so a file of blank lines is given little room.</remarks>
    public void Expect(long lineCount, long bytes, int width) =>
        ExpectedRows = Rows + (int)Math.Min(lineCount, Math.Min(bytes, Budget.Limits.MaxCells) / width);

    /// <returns>The first of the new rows.</returns>
    public int AddRows(int firstLine, int count)
    {
        Budget.SpendCells(columns.Count * count);
        foreach (ref var line in lines.Rows(Rows, count))
            line = firstLine++;
        return (Rows += count) - count;
    }

    public bool Wants(Column column) => layout.Only?.Contains(column) ?? true;

    public ColumnBuilder BuilderFor(Column column)
    {
        if (columns.TryGetValue(column, out var builder))
            return builder;

        return columns[column] = column.Kind switch
        {
            ColumnKind.Text => new TextColumnBuilder(column, this),
            ColumnKind.Number => new NumberColumnBuilder(column, this),
            _ => new DateColumnBuilder(column, this),
        };
    }

    public void AddUnknownColumn(string name, int line)
    {
        if (unknownColumns.Count < MaxUnknownColumns && unknownColumns.TryAdd(MessageText.Masked(name), line))
            Budget.SpendText(name.Length);
    }

    public void SkipFormat(string format) =>
        Skip(
            $"it is {format}",
            score: -1,
            [
                PartFault(
                    "unsupported-format",
                    $"The file is {format}, which cannot be read. Send a CSV or XLSX file, alone or in a ZIP."
                ),
            ]
        );

    /// <summary>Leaves out a part that lacks the header. <paramref name="nearest"/> is the row most like one, if any.</summary>
    public void SkipHeaderless(Header? nearest)
    {
        if (nearest is null)
            Skip("it is empty", score: -2, [NoRows()]);
        else if (nearest.LooksMistyped)
            Array.ForEach(nearest.MissingColumnFaults(Log.Part), Log.Add);
        else
            Skip("it does not have the header", nearest.Matches.Count, nearest.MissingColumnFaults(Log.Part));
    }

    public Table Build()
    {
        Log.Part = "";
        if (Rows == 0 && !Log.HasFaults)
            Array.ForEach(parts.Count == 0 && bestSkipped.Faults.Length > 0 ? bestSkipped.Faults : [NoRows()], Log.Add);

        return Build(Rows, columns.ToDictionary(pair => (pair.Key.Name, pair.Key.Kind), pair => pair.Value.Build()));
    }

    /// <summary>Keeps the faults found so far and none of the rows, since their conventions were never settled.</summary>
    public Table Refuse(RefusalException refusal)
    {
        Log.Add(refusal.ToFault(Log.Part));
        return Build(rows: 0, []);
    }

    /// <summary>If every part is skipped, the faults of the one with the highest score become the file's.</summary>
    private void Skip(string reason, int score, TableFault[] faults)
    {
        if (Log.Part.Length > 0)
            Log.Note($"Not read, because {reason}.");
        if (score > bestSkipped.Score)
            bestSkipped = (score, faults);
    }

    private TableFault NoRows() =>
        PartFault("no-data-rows", "The file has no data rows. Export it again with its header and rows.");

    private TableFault PartFault(string rule, string message) => new(rule, Log.Part, null, null, null, message);

    private Table Build(int rows, Dictionary<(string, ColumnKind), TypedColumn> built) =>
        new(rows > 0 ? lines.Build() : [], partStarts, built)
        {
            Rows = rows,
            Workspace = Workspace,
            Faults = Log.Faults,
            UnlistedFaults = Log.UnlistedFaults,
            Assumptions = Log.Assumptions,
            Conventions = Log.Conventions,
            UnknownColumns = [.. unknownColumns.Select(pair => (pair.Key, pair.Value))],
            EndsWithoutLineBreak = EndsWithoutLineBreak,
            HeaderLine = headerLine ?? 1,
            Parts = parts.Count > 0 ? parts : [""],
        };
}
