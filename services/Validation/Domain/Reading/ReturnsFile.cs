using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file of monthly returns that the manager reports, indexed by portfolio, mandate and month.</summary>
internal sealed class ReturnsFile : SubmittedFile
{
    private readonly ArraySegment<double> returns;
    private readonly PortfolioRows?[] seriesOf;
    private readonly Dictionary<Quarter, ReturnBatch> storedBatches = [];

    // The position of the last match in a stored batch. Lookups come mostly in order, so the next starts there.
    private int searchHint;

    public ReturnsFile(JournalEntry entry, Table table, ValidationContext context, BlobStore blobs)
        : base(entry, table, context, blobs)
    {
        Known = new PortfolioListIndex(History.Portfolios(blobs));
        Keys = new RowKeys(table, Today, KnownMandates);
        Assets = new AllocationColumns(table, ReturnColumns.Assets);
        Currencies = new AllocationColumns(table, ReturnColumns.Currencies);

        var column = table.Numbers(ReturnColumns.Returns);
        DetectedUnit = ReturnUnitDetector.Of(column, context.Unit, context.ConfirmedUnit);
        returns = table.Buffers.Rent<double>(table.Rows);
        DetectedUnit.Convert(column, returns);

        seriesOf = new PortfolioRows[Keys.Portfolios.Length];
        Rows = RemoveDuplicates(Keys.ByPortfolio());
        LastMonth = Series.Count == 0 ? null : new Month(Series.Max(series => MonthOf(series.LastRow).Ordinal));
        KnownUpTo = Known.All.IsEmpty ? null : new Month(Known.All.Max(known => known.LastMonth.Ordinal));
    }

    public override Source Source => Source.Reported;
    public override IEnumerable<Column> RequiredColumns =>
        ReturnColumns.Layout.Columns.Where(column => column.Required);
    public override Column DateColumn => ReturnColumns.ValueDate;
    public override bool AllPlaced => Keys.UnplacedRowCount == 0;
    public override PortfolioHistory History => Context.Sources.Reported;
    public override IEnumerable<string> Reading => DetectedUnit.Reading is { } sentence ? [sentence] : [];
    public RowKeys Keys { get; }
    public ReturnUnitDetector DetectedUnit { get; }
    public AllocationColumns Assets { get; }
    public AllocationColumns Currencies { get; }

    /// <summary>The portfolios of earlier files.</summary>
    public PortfolioListIndex Known { get; }

    /// <summary>The latest month in earlier files.</summary>
    public Month? KnownUpTo { get; }
    public override Month? LastMonth { get; }

    /// <summary>
    /// Whether the file has a month after all earlier files, rather than only corrections and filled gaps.
    /// </summary>
    public bool AddsNewMonths => LastMonth is not null && !(LastMonth <= KnownUpTo);

    /// <summary>The first row for each portfolio and month, in that order.</summary>
    public ArraySegment<int> Rows { get; }

    /// <summary>Each duplicate row for a portfolio and month, paired with the first such row.</summary>
    public List<(int First, int Later)> Repeats { get; } = [];

    /// <summary>Each portfolio's part of <see cref="Rows"/>.</summary>
    public List<PortfolioRows> Series { get; } = [];

    /// <summary>Each mandate's part of <see cref="Rows"/>, by month.</summary>
    public RowGroups ByMandate => field ??= Keys.ByMandate(Rows);

    /// <summary>The <see cref="Rows"/> whose portfolio and month were also in an earlier file.</summary>
    public List<int> Resent =>
        field ??= [
            .. Series
                .Where(series => series.Known?.LastMonth >= MonthOf(series.Rows[0]))
                .SelectMany(series => series.Rows)
                .Where(row => Earlier(row) is not null),
        ];

    /// <inheritdoc cref="Return" path="/returns"/>
    public ReadOnlySpan<double> Returns => returns;

    /// <returns>A fraction, or NaN if it cannot be read.</returns>
    public double Return(int row) => returns[row];

    public Month MonthOf(int row) => Keys.MonthOf(row);

    public MandateKey MandateOf(int row) => Keys.Mandates[Keys.MandateOf(row)];

    public string PortfolioOf(int row) => Keys.Portfolios[Keys.PortfolioOf(row)];

    /// <summary>The name of a row's portfolio, for use in messages.</summary>
    public string Label(int row) => SummarySeries.Label(PortfolioOf(row));

    /// <summary>The stored row for the same portfolio and month from earlier files, if there is one.</summary>
    public ReturnRow? Earlier(int row) =>
        FindStored(seriesOf[Keys.PortfolioOf(row)]!, MonthOf(row)) is ({ } batch, var slot) ? batch[slot] : null;

    /// <summary>The return that earlier files gave for a portfolio's month.</summary>
    public double? EarlierReturn(PortfolioRows series, Month month) =>
        FindStored(series, month) is ({ } batch, var slot) ? batch.Returns[slot] : null;

    public override FileValidationResult StoreRows(FileValidationResult result) =>
        result with
        {
            Batches = new BatchBuilder(this).Store(Blobs),
            Unit = DetectedUnit.HasMixedUnits ? null : DetectedUnit.Unit,
        };

    private (ReturnBatch? Batch, int Slot) FindStored(PortfolioRows series, Month month)
    {
        if (series.Known is not { } known || month > known.LastMonth)
            return default;
        if (!storedBatches.TryGetValue(month.Quarter, out var batch))
            storedBatches[month.Quarter] = batch = History.Batch(month.Quarter, Blobs);
        var slot = batch.Find(series.Portfolio, month, ref searchHint);
        return slot >= 0 ? (batch, slot) : default;
    }

    /// <summary>
    /// Fills <see cref="Series"/> and <see cref="Repeats"/>, and returns the rows without duplicates. It compacts the
    /// groups' array in place to avoid an allocation.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ArraySegment<int> RemoveDuplicates(RowGroups portfolios)
    {
        var rows = portfolios.All;
        var kept = 0;
        for (var portfolio = 0; portfolio < portfolios.Count; portfolio++)
        {
            var start = kept;
            foreach (var row in portfolios[portfolio].AsSpan())
            {
                if (kept > start && MonthOf(rows[kept - 1]) == MonthOf(row))
                    Repeats.Add((rows[kept - 1], row));
                else
                    rows[kept++] = row;
            }

            if (kept > start)
            {
                var name = Keys.Portfolios[portfolio];
                var series = new PortfolioRows(name, rows[start..kept], Known.Find(name));
                seriesOf[portfolio] = series;
                Series.Add(series);
            }
        }

        return rows[..kept];
    }
}
