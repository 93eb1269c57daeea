using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file of valuations and cash flows, with the returns that it would give.</summary>
internal sealed class ValuationFile : SubmittedFile
{
    public static readonly Column Date = new("Value Date", ColumnKind.Date, Required: true);
    public static readonly Column MarketValue = new("Market Value", ColumnKind.Number, Required: true)
    {
        HasGaps = true,
    };

    // The column is required although its cells may be blank. If a misspelt heading were ignored, every cash flow would
    // be counted as performance.
    public static readonly Column CashFlow = new("Cash Flow", ColumnKind.Number, Required: true)
    {
        Aliases = ["Cash Flows"],
        HasGaps = true,
    };
    public static readonly Column Fees = new("Fees", ColumnKind.Number) { Aliases = ["Fee"] };
    public static readonly Column BundledFees = new("Bundled Fees", ColumnKind.Number) { Aliases = ["Bundled Fee"] };
    public static readonly Column AccruedFees = new("Accrued Fees", ColumnKind.Number) { Aliases = ["Accrued Fee"] };
    public static readonly Column AccruedIncome = new("Accrued Income", ColumnKind.Number);
    public static readonly Column ReclaimableTax = new("Reclaimable Tax", ColumnKind.Number);
    public static readonly Column Estimated = new("Estimated", ColumnKind.Text);
    public static readonly Column Level = new("Fair Value Level", ColumnKind.Number);
    public static readonly ImmutableArray<Column> AmountColumns =
    [
        MarketValue,
        CashFlow,
        Fees,
        BundledFees,
        AccruedFees,
        AccruedIncome,
        ReclaimableTax,
    ];

    public static readonly TableLayout Layout = new([
        ReturnColumns.Manager,
        ReturnColumns.Mandate,
        ReturnColumns.Reference,
        Date,
        ReturnColumns.Currency,
        .. AmountColumns,
        Estimated,
        Level,
    ]);

    /// <summary>Version 1.0.0 did not know Accrued Fees.</summary>
    public static readonly TableLayout Version1Layout = new([.. Layout.Columns.Except([AccruedFees])]);

    private readonly SortedDictionary<ValuationRow, List<(int Row, ValuationRow Read)>> days = new(ValuationRow.Order);
    private readonly Dictionary<Quarter, SortedSet<ValuationRow>> storedQuarters = [];
    private readonly Lazy<MergedHistory> merged;
    private readonly Lazy<List<TimeWeightedReturn>> results;
    private bool? isSound;
    private List<PortfolioValuations>? portfolioHistories;

    public ValuationFile(JournalEntry entry, Table table, ValidationContext context, BlobStore blobs)
        : base(entry, table, context, blobs)
    {
        foreach (var row in AllRows)
        {
            if (ReadRow(row) is not { } read)
                continue;
            days.TryAdd(read, []);
            days[read].Add((row, read));
        }

        Repeats = new RepeatedRows(days.Values.SelectMany(day => day), Rules);
        AllPlaced = days.Values.Sum(rows => rows.Count) == table.Rows;
        LastMonth = days.Count == 0 ? null : Month.Of(days.Keys.Max(day => day.Date));
        merged = new(() =>
        {
            var scratch = new InMemoryBlobStore(blobs);
            return new MergedHistory(ValuationHistory.Merge(History, Quarter, StoreBatches(scratch), scratch), scratch);
        });
        results = new(CalculateReturns);
    }

    public override Source Source => Source.Valuations;
    public override IEnumerable<Column> RequiredColumns =>
        [ReturnColumns.Manager, ReturnColumns.Mandate, Date, ReturnColumns.Currency];
    public override Column DateColumn => Date;
    public override bool AllPlaced { get; }
    public override PortfolioHistory History => Context.Sources.Valuations;
    public override Month? LastMonth { get; }

    public override IEnumerable<string> Reading =>
        Results
            .Select(result => (result.Valuations.Mandate, result.Policy))
            .Distinct()
            .OrderBy(used => used.Mandate)
            .Select(used => $"Returns of {used.Mandate} are calculated by {used.Policy.Describe()}.")
            .Prepend("The file contains valuations.");

    /// <summary>The rows for each portfolio's day, in the file's order.</summary>
    public IEnumerable<List<(int Row, ValuationRow Read)>> Days => days.Values;

    public RepeatedRows Repeats { get; }

    /// <summary>
    /// Whether every row is readable and valid. Returns are calculated only then, because otherwise their errors would
    /// repeat those of the rows.
    /// </summary>
    public bool IsSound =>
        isSound ??=
            AllPlaced
            && Table.Faults.Count == 0
            && Repeats.Ambiguous.Count == 0
            && !ValuationsMustBeSound.Violations(this).Any();

    /// <summary>Every portfolio's full history, including this file. Reading this property loads all of it.</summary>
    public List<PortfolioValuations> PortfolioHistories =>
        portfolioHistories ??= IsSound ? merged.Value.History.ByPortfolio(merged.Value.Blobs) : [];

    /// <summary>The portfolios whose valuations stop while they still hold money.</summary>
    public List<StoppedPortfolio> Stopped =>
        field ??= IsSound ? StoppedPortfolios.Find(this, merged.Value.History, merged.Value.Blobs) : [];

    /// <summary>The portfolios of earlier files. Version 1.0.0 looked only at those of earlier quarters.</summary>
    public IEnumerable<KnownPortfolio> EarlierPortfolios =>
        History.Portfolios(Blobs).Where(known => !Rules.IsVersion1 || known.FirstSent < Quarter);

    public FeeExemptions Exemptions =>
        field ??= new FeeExemptions(
            Context.Sources with
            {
                Valuations = merged.Value.History,
            },
            merged.Value.Blobs,
            Rules
        );

    /// <summary>The returns of the months that the file adds or changes.</summary>
    public List<TimeWeightedReturn> Results => results.Value;

    /// <summary>The manager's portfolios, including those in this file.</summary>
    public ImmutableArray<KnownPortfolio> Portfolios =>
        IsSound ? merged.Value.History.Portfolios(merged.Value.Blobs) : [];

    /// <summary>Parses the Estimated column. Blank means false, and an unrecognised word gives null.</summary>
    public static bool? ParseEstimated(string? word) =>
        word?.ToUpperInvariant() switch
        {
            null or "N" or "NO" or "FALSE" or "0" or "FINAL" => false,
            "Y" or "YES" or "TRUE" or "1" or "ESTIMATE" or "ESTIMATED" => true,
            _ => null,
        };

    /// <summary>
    /// Combines a portfolio's rows for one day. Flows and fees are summed, leaving out duplicate rows.
    /// </summary>
    public ValuationRow Combine(List<(int Row, ValuationRow Read)> day)
    {
        var rows = day.Where(row => !Repeats.Copies.Contains(row.Row)).Select(row => row.Read).ToList();
        return (rows.Find(row => row.Value is not null) ?? rows[0]) with
        {
            Flow = Total(row => row.Flow),
            Fees = Total(row => row.Fees),
            BundledFees = Total(row => row.BundledFees),
            AccruedFees = rows.Max(row => row.AccruedFees),
        };

        double? Total(Func<ValuationRow, double?> amount) =>
            rows.Exists(row => amount(row) is not null) ? Sum(rows.Select(amount).OfType<double>().Order()) : null;
    }

    /// <summary>
    /// The market value plus accrued income and reclaimable tax, or null if there is no market value.
    /// </summary>
    public double? FullValue(int row) =>
        Amount(MarketValue, row) is { } value
            ? Sum([value, Amount(AccruedIncome, row) ?? 0, Amount(ReclaimableTax, row) ?? 0])
            : null;

    /// <summary>A cell's amount in the currency's main unit. Pence are converted to pounds.</summary>
    public double? Amount(Column column, int row) =>
        Number(column, row) is { } pence && Rules.Has(EngineFix.Pence) && IsInPence(row)
            ? Amounts.FromPence(pence)
            : Number(column, row);

    public ReturnPolicy PolicyOf(PortfolioMonth month) =>
        Context.Register.Composites.PolicyOf(month.Mandate.Name, month.Month);

    /// <returns>Null for a day that is only in an earlier file.</returns>
    public int? RowOf(ValuationRow day) => days.GetValueOrDefault(day)?[0].Row;

    /// <summary>The stored row for the same portfolio and day from earlier files, if there is one.</summary>
    public ValuationRow? Earlier(ValuationRow day)
    {
        var quarter = Month.Of(day.Date).Quarter;
        if (!storedQuarters.TryGetValue(quarter, out var stored))
            storedQuarters[quarter] = stored = new(History.Valuations(quarter, Blobs), ValuationRow.Order);
        return stored.TryGetValue(day, out var known) ? known : null;
    }

    /// <summary>Each portfolio's last valuation in the quarter, including those in this file.</summary>
    public Dictionary<string, ValuationRow> LastValuations(Quarter quarter) =>
        merged
            .Value.History.Valuations(quarter, merged.Value.Blobs)
            .Where(row => row.Value is not null)
            .GroupBy(row => row.Portfolio, Names.Comparer)
            .ToDictionary(rows => rows.Key, rows => rows.Last(), Names.Comparer);

    public override FileValidationResult StoreRows(FileValidationResult result) =>
        result with
        {
            Batches = StoreBatches(Blobs),
            Stopped = Rules.IsVersion1 || Stopped.Count == 0 ? null : [.. Stopped],
        };

    private double Sum(IEnumerable<double> amounts) =>
        Rules.Has(EngineFix.ExactAmounts) ? Amounts.ZeroIfNegligible(Amounts.Sum(amounts)) : amounts.Sum();

    private ImmutableSortedDictionary<Quarter, string> StoreBatches(BlobStore blobs) =>
        Days.Select(Combine)
            .GroupBy(day => Month.Of(day.Date).Quarter)
            .ToImmutableSortedDictionary(quarter => quarter.Key, quarter => ValuationHistory.Store(quarter, blobs));

    private List<TimeWeightedReturn> CalculateReturns()
    {
        if (!IsSound || Context.IgnoresMonths)
            return [];

        // A quarter's last valuation opens the next quarter's first month, so that quarter can change too.
        var affectedQuarters = days
            .Keys.Select(day => Month.Of(day.Date).Quarter)
            .SelectMany(quarter => new[] { quarter, quarter + 1 })
            .Distinct()
            .Order();
        return
        [
            .. from quarter in affectedQuarters
            from month in merged.Value.History.Months(quarter, merged.Value.Blobs, Rules)
            where month.Rows.Any(row => row.Origin.Submission == Entry.Number)
            select Exemptions.Calculate(month, PolicyOf(month)),
        ];
    }

    private ValuationRow? ReadRow(int row)
    {
        if (MandateAt(row) is not { } mandate || DateAt(row) is not { } date)
            return null;

        var portfolio = Name(ReturnColumns.Reference, row) ?? SummarySeries.NameFor(mandate);
        return new ValuationRow(portfolio, date, mandate, OriginOf(row), Table.LineOf(row))
        {
            Value = FullValue(row),
            Flow = Amount(CashFlow, row),
            Fees = Amount(Fees, row),
            BundledFees = Amount(BundledFees, row),
            AccruedFees = Rules.Has(EngineFix.AccruedFees) ? Amount(AccruedFees, row) : null,
            Estimated = ParseEstimated(Name(Estimated, row)) == true,
            Level = Number(Level, row) is >= 1 and <= 5 and var level ? (int)level : null,
        };
    }

    /// <summary>
    /// The manager's valuations with this file merged in. They are held in a temporary store, so that nothing is saved
    /// if the file is refused.
    /// </summary>
    private sealed record MergedHistory(PortfolioHistory History, BlobStore Blobs);
}
