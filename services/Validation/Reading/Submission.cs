using Mpi.Calculations;
using Mpi.Tables;

namespace Mpi.Validation;

/// <summary>A file of reported returns.</summary>
internal sealed class Submission : SentFile
{
    private readonly double[] returns;
    private readonly Dictionary<Quarter, ReturnBatch> pages = [];

    public Submission(JournalEntry entry, Table table, Background background, Blobs blobs)
        : base(entry, table, background, blobs)
    {
        Known = History.Portfolios(blobs).ToDictionary(known => known.Reference, Names.Comparer);
        Placement = new Placement(table, Today, KnownMandates);
        (Assets, Currencies) = (new Breakdown(table, AppendixA.Assets), new Breakdown(table, AppendixA.Currencies));

        var column = table.Numbers(AppendixA.Returns);
        Scale = Scale.Of(column, table.Rows, background.Unit, background.ConfirmedUnit);
        returns = [.. AllRows.Select(row => column is null ? double.NaN : Scale.Fraction(column, row))];

        Separate(Placement.InOrder());
        LastMonth = Rows.Count == 0 ? null : Rows.Max(Placement.MonthOf);
        KnownUpTo = Known.Count == 0 ? null : Known.Values.Max(known => known.LastMonth);
    }

    public override Source Source => Source.Reported;
    public override IEnumerable<Column> Filled => AppendixA.Layout.Columns.Where(column => column.Required);
    public override Column Dated => AppendixA.ValueDate;
    public override bool AllPlaced => Placement.Unplaced == 0;
    public override PortfolioHistory History => Background.Sources.Reported;
    public override IEnumerable<string> Reading => Scale.Reading is { } sentence ? [sentence] : [];
    public Placement Placement { get; }
    public Scale Scale { get; }
    public Breakdown Assets { get; }
    public Breakdown Currencies { get; }

    /// <summary>The portfolios of earlier files, by reference.</summary>
    public Dictionary<string, KnownPortfolio> Known { get; }

    public Month? KnownUpTo { get; }
    public override Month? LastMonth { get; }

    /// <summary>Whether the file goes beyond what was known, as opposed to only correcting or filling it.</summary>
    public bool Advances => LastMonth is not null && !(LastMonth <= KnownUpTo);

    /// <summary>The first row for each portfolio and month, in that order.</summary>
    public List<int> Rows { get; } = [];

    /// <summary>Each further row for a portfolio and month, with the first.</summary>
    public List<(int First, int Later)> Repeats { get; } = [];

    /// <summary>Each portfolio's part of <see cref="Rows"/>.</summary>
    public List<(string Portfolio, int[] Rows)> Series { get; } = [];

    /// <returns>A fraction, or NaN if it cannot be read.</returns>
    public double Return(int row) => returns[row];

    public Month MonthOf(int row) => Placement.MonthOf(row);

    public MandateKey MandateOf(int row) => Placement.Mandates[Placement.MandateOf(row)];

    public string PortfolioOf(int row) => Placement.Portfolios[Placement.PortfolioOf(row)];

    /// <summary>A row's portfolio, as a message names it.</summary>
    public string Label(int row) => SummarySeries.Label(PortfolioOf(row));

    /// <summary>What earlier files said of a portfolio's month.</summary>
    public ReturnRow? Earlier(string portfolio, Month month)
    {
        if (!Known.TryGetValue(portfolio, out var known) || month > known.LastMonth)
            return null;
        if (!pages.TryGetValue(month.Quarter, out var page))
            pages[month.Quarter] = page = History.Page(month.Quarter, Blobs);
        return page.Find(portfolio, month);
    }

    public ReturnRow? Earlier(int row) => Known.Count == 0 ? null : Earlier(PortfolioOf(row), MonthOf(row));

    public override Verdict Keep(Verdict verdict) => verdict with { Batches = StoreBatches(), Unit = Scale.Mixed ? null : Scale.Unit };

    private ImmutableSortedDictionary<Quarter, string> StoreBatches()
    {
        var batches = new Dictionary<Quarter, ReturnBatch>();
        var repeats = Repeats.ToLookup(repeat => repeat.First, repeat => repeat.Later);
        foreach (var row in Rows)
        {
            var month = MonthOf(row);
            if (!batches.TryGetValue(month.Quarter, out var batch))
                batches[month.Quarter] = batch = new ReturnBatch(month.Quarter);

            var allocation = month == month.Quarter.LastMonth ? AllocationOf(row, repeats[row]) : null;
            batch.Add(new ReturnRow(
                PortfolioOf(row), month, MandateOf(row), returns[row], allocation, OriginOf(row), Table.LineOf(row)));
        }
        return batches.ToImmutableSortedDictionary(batch => batch.Key, batch => batch.Value.Store(Blobs));
    }

    private Allocation? AllocationOf(int row, IEnumerable<int> repeats)
    {
        var (assets, currencies) = (Assets.Weights(row), Currencies.Weights(row));
        foreach (var repeat in repeats)
            (assets, currencies) = (assets ?? Assets.Weights(repeat), currencies ?? Currencies.Weights(repeat));
        return assets is null && currencies is null ? null : new Allocation(assets, currencies);
    }

    private void Separate(int[] ordered)
    {
        var start = 0;
        foreach (var row in ordered)
        {
            var continues = Rows.Count > 0 && Placement.PortfolioOf(Rows[^1]) == Placement.PortfolioOf(row);
            if (!continues)
                CloseSeries();
            if (continues && MonthOf(Rows[^1]) == MonthOf(row))
                Repeats.Add((Rows[^1], row));
            else
                Rows.Add(row);
        }
        CloseSeries();

        void CloseSeries()
        {
            if (Rows.Count > start)
                Series.Add((PortfolioOf(Rows[start]), [.. Rows[start..]]));
            start = Rows.Count;
        }
    }
}
