namespace Mpi.FileReading;

/// <summary>
/// Accumulates the rows of all the parts (sheets or ZIP entries) of a file into one <see cref="Table"/>. If no part
/// holds a table, it reports the faults of the part that came closest.
/// </summary>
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

    public TableBuilder(TableLayout layout, ReadLimitTracker limitTracker, ColumnBuffers buffers)
    {
        this.layout = layout;
        Headings = new Headings(layout);
        LimitTracker = limitTracker;
        Buffers = buffers;
        lines = new ColumnStore<int>(this);
    }

    public TableLayout Layout => layout;

    public Headings Headings { get; }

    public ReadLimitTracker LimitTracker { get; }

    public ColumnBuffers Buffers { get; }

    public ReadingLog Log { get; } = new();

    public int Rows { get; private set; }

    /// <summary>
    /// The expected total number of rows after the current part, if known. It lets each column be allocated once.
    /// </summary>
    public int ExpectedRows { get; private set; }

    public bool EndsWithoutLineBreak { get; set; }

    public int LineOf(int row) => lines[row];

    public void BeginPart(Header header)
    {
        headerLine ??= header.FirstLine;
        parts.Add(Log.Part);
        partStarts.Add(Rows);
    }

    /// <summary>Estimates <see cref="ExpectedRows"/> for a text part that is about to be read.</summary>
    /// <remarks>
    /// A real row takes at least one byte for each cell. The estimate is capped accordingly, so that a file of blank
    /// lines cannot cause a large allocation.
    /// </remarks>
    public void EstimateRows(long lineCount, long bytes, int width) =>
        ExpectedRows = Rows + (int)Math.Min(lineCount, Math.Min(bytes, LimitTracker.Limits.MaxCells) / width);

    /// <summary>Appends rows that come from consecutive lines.</summary>
    /// <returns>The index of the first new row.</returns>
    public int AddRows(int firstLine, int count)
    {
        LimitTracker.CountCells(columns.Count * count);
        foreach (ref var line in lines.Rows(Rows, count))
            line = firstLine++;

        var firstRow = Rows;
        Rows += count;
        return firstRow;
    }

    public bool ShouldRead(Column column) => layout.Only?.Contains(column) ?? true;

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
            LimitTracker.CountText(name.Length);
    }

    /// <summary>Skips a part whose format is not supported.</summary>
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

    /// <summary>Skips a part that lacks the header, unless a heading looks misspelt, which is a fault.</summary>
    /// <param name="nearest">The row that is most like a header, or null if the part is empty.</param>
    public void SkipHeaderless(Header? nearest)
    {
        if (nearest is null)
            Skip("it is empty", score: -2, [NoRowsFault()]);
        else if (nearest.LooksMistyped)
            Array.ForEach(nearest.MissingColumnFaults(Log.Part), Log.Add);
        else
            Skip("it does not have the header", nearest.Matches.Count, nearest.MissingColumnFaults(Log.Part));
    }

    public Table Build()
    {
        Log.Part = "";
        if (Rows == 0 && !Log.HasFaults)
        {
            var everyPartWasSkipped = parts.Count == 0 && bestSkipped.Faults.Length > 0;
            Array.ForEach(everyPartWasSkipped ? bestSkipped.Faults : [NoRowsFault()], Log.Add);
        }

        return Build(Rows, columns.ToDictionary(pair => (pair.Key.Name, pair.Key.Kind), pair => pair.Value.Build()));
    }

    /// <summary>
    /// Builds a table with the faults found so far and no rows. The rows are dropped because their date order and
    /// decimal mark were never determined.
    /// </summary>
    public Table BuildRefused(RefusalException refusal)
    {
        Log.Add(refusal.ToFault(Log.Part));
        return Build(rows: 0, []);
    }

    /// <summary>
    /// Records a skipped part. If every part is skipped, the faults of the one with the highest score are reported for
    /// the file.
    /// </summary>
    private void Skip(string reason, int score, TableFault[] faults)
    {
        if (Log.Part.Length > 0)
            Log.Note($"Not read, because {reason}.");
        if (score > bestSkipped.Score)
            bestSkipped = (score, faults);
    }

    private TableFault NoRowsFault() =>
        PartFault("no-data-rows", "The file has no data rows. Export it again with its header and rows.");

    private TableFault PartFault(string rule, string message) => new(rule, Log.Part, null, null, null, message);

    private Table Build(int rows, Dictionary<(string, ColumnKind), TypedColumn> built) =>
        new(rows > 0 ? lines.Build() : [], partStarts, built)
        {
            Rows = rows,
            Buffers = Buffers,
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
