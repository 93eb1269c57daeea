using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file of reported returns.</summary>
internal sealed class Submission : SentFile
{
    private readonly ArraySegment<double> returns;
    private readonly PortfolioRows?[] seriesOf;
    private readonly Dictionary<Quarter, ReturnBatch> pages = [];
    private int hint;

    public Submission(JournalEntry entry, Table table, ValidationContext background, BlobStore blobs)
        : base(entry, table, background, blobs)
    {
        Known = new PortfolioListIndex(History.Portfolios(blobs));
        Placement = new RowKeys(table, Today, KnownMandates);
        (Assets, Currencies) = (
            new AllocationColumns(table, AppendixA.Assets),
            new AllocationColumns(table, AppendixA.Currencies)
        );

        var column = table.Numbers(AppendixA.Returns);
        Scale = ReturnUnitDetector.Of(column, background.Unit, background.ConfirmedUnit);
        returns = table.Workspace.Borrow<double>(table.Rows);
        Scale.Convert(column, returns);

        seriesOf = new PortfolioRows[Placement.Portfolios.Length];
        Rows = Separate(Placement.ByPortfolio());
        LastMonth = Series.Count == 0 ? null : new Month(Series.Max(series => MonthOf(series.LastRow).Ordinal));
        KnownUpTo = Known.All.IsEmpty ? null : new Month(Known.All.Max(known => known.LastMonth.Ordinal));
    }

    public override Source Source => Source.Reported;
    public override IEnumerable<Column> Filled => AppendixA.Layout.Columns.Where(column => column.Required);
    public override Column Dated => AppendixA.ValueDate;
    public override bool AllPlaced => Placement.Unplaced == 0;
    public override PortfolioHistory History => Background.Sources.Reported;
    public override IEnumerable<string> Reading => Scale.Reading is { } sentence ? [sentence] : [];
    public RowKeys Placement { get; }
    public ReturnUnitDetector Scale { get; }
    public AllocationColumns Assets { get; }
    public AllocationColumns Currencies { get; }

    /// <summary>The portfolios of earlier files.</summary>
    public PortfolioListIndex Known { get; }

    public Month? KnownUpTo { get; }
    public override Month? LastMonth { get; }

    /// <summary>Whether the file goes beyond what was known, as opposed to only correcting or filling it.</summary>
    public bool Advances => LastMonth is not null && !(LastMonth <= KnownUpTo);

    /// <summary>The first row for each portfolio and month, in that order.</summary>
    public ArraySegment<int> Rows { get; }

    /// <summary>Each further row for a portfolio and month, with the first.</summary>
    public List<(int First, int Later)> Repeats { get; } = [];

    /// <summary>Each portfolio's part of <see cref="Rows"/>.</summary>
    public List<PortfolioRows> Series { get; } = [];

    /// <summary>Each mandate's part of <see cref="Rows"/>, by month.</summary>
    public RowGroups ByMandate => field ??= Placement.ByMandate(Rows);

    /// <summary>Those of <see cref="Rows"/> whose month an earlier file had for the portfolio.</summary>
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

    public Month MonthOf(int row) => Placement.MonthOf(row);

    public MandateKey MandateOf(int row) => Placement.Mandates[Placement.MandateOf(row)];

    public string PortfolioOf(int row) => Placement.Portfolios[Placement.PortfolioOf(row)];

    /// <summary>A row's portfolio, as a message names it.</summary>
    public string Label(int row) => SummarySeries.Label(PortfolioOf(row));

    /// <summary>What earlier files said of a row's portfolio and month.</summary>
    public ReturnRow? Earlier(int row) =>
        Find(seriesOf[Placement.PortfolioOf(row)]!, MonthOf(row)) is ({ } page, var slot) ? page[slot] : null;

    /// <summary>The return that earlier files gave for a portfolio's month.</summary>
    public double? EarlierReturn(PortfolioRows series, Month month) =>
        Find(series, month) is ({ } page, var slot) ? page.Returns[slot] : null;

    public override FileValidationResult Keep(FileValidationResult verdict) =>
        verdict with
        {
            Batches = new BatchBuilder(this).Store(Blobs),
            Unit = Scale.Mixed ? null : Scale.Unit,
        };

    private (ReturnBatch? Page, int Slot) Find(PortfolioRows series, Month month)
    {
        if (series.Known is not { } known || month > known.LastMonth)
            return default;
        if (!pages.TryGetValue(month.Quarter, out var page))
            pages[month.Quarter] = page = History.Page(month.Quarter, Blobs);
        return page.Find(series.Portfolio, month, ref hint) is >= 0 and var slot ? (page, slot) : default;
    }

    /// <summary>Moves the first row for each month to the front of the groups' own array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ArraySegment<int> Separate(RowGroups portfolios)
    {
        var (rows, kept) = (portfolios.All, 0);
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

            if (kept > start && Placement.Portfolios[portfolio] is var name)
                Series.Add(seriesOf[portfolio] = new PortfolioRows(name, rows[start..kept], Known.Find(name)));
        }

        return rows[..kept];
    }
}
