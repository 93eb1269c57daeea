using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file of valuations and cash flows, with the returns that it would give.</summary>
internal sealed class ValuationFile : SentFile
{
    public static readonly Column Date = new("Value Date", ColumnKind.Date, Required: true);
    public static readonly Column MarketValue = new("Market Value", ColumnKind.Number, Required: true)
    {
        HasGaps = true,
    };

    // Required although it may be empty: were it misspelt and ignored, every flow would count as performance.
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
        AppendixA.Manager,
        AppendixA.Mandate,
        AppendixA.Reference,
        Date,
        AppendixA.Currency,
        .. AmountColumns,
        Estimated,
        Level,
    ]);

    /// <summary>Version 1.0.0 did not know Accrued Fees.</summary>
    public static readonly TableLayout Version1Layout = new([.. Layout.Columns.Except([AccruedFees])]);

    private readonly SortedDictionary<ValuationRow, List<(int Row, ValuationRow Read)>> days = new(ValuationRow.Order);
    private readonly Dictionary<Quarter, SortedSet<ValuationRow>> pages = [];
    private readonly Lazy<(PortfolioHistory Ledger, BlobStore Blobs)> trial;
    private readonly Lazy<List<TimeWeightedReturn>> results;
    private bool? isSound;
    private List<PortfolioValuations>? ledgers;

    public ValuationFile(JournalEntry entry, Table table, ValidationContext background, BlobStore blobs)
        : base(entry, table, background, blobs)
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
        trial = new(() =>
        {
            var scratch = new InMemoryBlobStore(blobs);
            return (ValuationHistory.Merge(History, Quarter, Batches(scratch), scratch), scratch);
        });
        results = new(Calculate);
    }

    public override Source Source => Source.Valuations;
    public override IEnumerable<Column> Filled => [AppendixA.Manager, AppendixA.Mandate, Date, AppendixA.Currency];
    public override Column Dated => Date;
    public override bool AllPlaced { get; }
    public override PortfolioHistory History => Background.Sources.Valuations;
    public override Month? LastMonth { get; }

    public override IEnumerable<string> Reading =>
        Results
            .Select(result => (result.Of.Mandate, result.Policy))
            .Distinct()
            .OrderBy(used => used.Mandate)
            .Select(used => $"Returns of {used.Mandate} are calculated by {used.Policy.Describe()}.")
            .Prepend("The file holds valuations.");

    /// <summary>The rows for each portfolio's day, in the file's order.</summary>
    public IEnumerable<List<(int Row, ValuationRow Read)>> Days => days.Values;

    public RepeatedRows Repeats { get; }

    /// <summary>Whether every row could be read. Until then, no return is tried, since its faults would only echo the rows'.</summary>
    public bool IsSound =>
        isSound ??=
            AllPlaced
            && Table.Faults.Count == 0
            && Repeats.Ambiguous.Count == 0
            && !ValuationsMustBeSound.Faults(this).Any();

    /// <summary>Every portfolio's whole history, as it would be with this file. Asking loads all of it.</summary>
    public List<PortfolioValuations> Ledgers =>
        ledgers ??= IsSound ? trial.Value.Ledger.ByPortfolio(trial.Value.Blobs) : [];

    /// <summary>The portfolios that this file shows to stop with money in them.</summary>
    public List<StoppedPortfolio> Stopped =>
        field ??= IsSound ? StoppedPortfolios.Find(this, trial.Value.Ledger, trial.Value.Blobs) : [];

    /// <summary>The portfolios of earlier files. Version 1.0.0 looked only at those of earlier quarters.</summary>
    public IEnumerable<KnownPortfolio> EarlierPortfolios =>
        History.Portfolios(Blobs).Where(known => !Rules.IsVersion1 || known.FirstSent < Quarter);

    public FeeExemptions Exemptions =>
        field ??= new FeeExemptions(
            Background.Sources with
            {
                Valuations = trial.Value.Ledger,
            },
            trial.Value.Blobs,
            Rules
        );

    /// <summary>The months that the file adds or changes.</summary>
    public List<TimeWeightedReturn> Results => results.Value;

    /// <summary>Every portfolio as it would be known with this file.</summary>
    public ImmutableArray<KnownPortfolio> Roster => IsSound ? trial.Value.Ledger.Portfolios(trial.Value.Blobs) : [];

    public static bool? Truth(string? word) =>
        word?.ToUpperInvariant() switch
        {
            null or "N" or "NO" or "FALSE" or "0" or "FINAL" => false,
            "Y" or "YES" or "TRUE" or "1" or "ESTIMATE" or "ESTIMATED" => true,
            _ => null,
        };

    /// <summary>One row for a day. Its flows and fees are added up, without those of rows that are only copies.</summary>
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

    public double? FullValue(int row) =>
        Amount(MarketValue, row) is { } value
            ? Sum([value, Amount(AccruedIncome, row) ?? 0, Amount(ReclaimableTax, row) ?? 0])
            : null;

    /// <summary>A cell's amount in whole units of its currency, so in pounds where the row is in pence.</summary>
    public double? Amount(Column column, int row) =>
        Number(column, row) is { } pence && Rules.Has(EngineFix.Pence) && IsInPence(row)
            ? Amounts.FromPence(pence)
            : Number(column, row);

    public ReturnPolicy PolicyOf(PortfolioMonth month) =>
        Background.Register.Composites.PolicyOf(month.Mandate.Name, month.Month);

    /// <returns>Null for a day that is only in an earlier file.</returns>
    public int? RowOf(ValuationRow day) => days.GetValueOrDefault(day)?[0].Row;

    /// <summary>What earlier files said of the day.</summary>
    public ValuationRow? Earlier(ValuationRow day)
    {
        var quarter = Month.Of(day.Date).Quarter;
        if (!pages.TryGetValue(quarter, out var page))
            pages[quarter] = page = new(History.Valuations(quarter, Blobs), ValuationRow.Order);
        return page.TryGetValue(day, out var known) ? known : null;
    }

    /// <summary>The last valuation of each portfolio that has one in the quarter, as it would be with this file.</summary>
    public Dictionary<string, ValuationRow> LastValuations(Quarter quarter) =>
        trial
            .Value.Ledger.Valuations(quarter, trial.Value.Blobs)
            .Where(row => row.Value is not null)
            .GroupBy(row => row.Portfolio, Names.Comparer)
            .ToDictionary(rows => rows.Key, rows => rows.Last(), Names.Comparer);

    public override FileValidationResult Keep(FileValidationResult verdict) =>
        verdict with
        {
            Batches = Batches(Blobs),
            Stopped = Rules.IsVersion1 || Stopped.Count == 0 ? null : [.. Stopped],
        };

    private double Sum(IEnumerable<double> amounts) =>
        Rules.Has(EngineFix.ExactAmounts) ? Amounts.WithoutResidue(Amounts.Sum(amounts)) : amounts.Sum();

    private ImmutableSortedDictionary<Quarter, string> Batches(BlobStore blobs) =>
        Days.Select(Combine)
            .GroupBy(day => Month.Of(day.Date).Quarter)
            .ToImmutableSortedDictionary(quarter => quarter.Key, quarter => ValuationHistory.Store(quarter, blobs));

    private List<TimeWeightedReturn> Calculate() =>
        !IsSound || Background.IgnoresMonths
            ? []
            :
            [
                .. from quarter in days
                    .Keys.Select(day => Month.Of(day.Date).Quarter)
                    .SelectMany(quarter => new[] { quarter, quarter + 1 })
                    .Distinct()
                    .Order()
                from month in trial.Value.Ledger.Months(quarter, trial.Value.Blobs, Rules)
                where month.Rows.Any(row => row.Origin.Submission == Entry.Number)
                select Exemptions.Calculate(month, PolicyOf(month)),
            ];

    private ValuationRow? ReadRow(int row) =>
        MandateAt(row) is { } mandate && DateAt(row) is { } date
            ? new ValuationRow(
                Name(AppendixA.Reference, row) ?? SummarySeries.Of(mandate),
                date,
                mandate,
                OriginOf(row),
                Table.LineOf(row)
            )
            {
                Value = FullValue(row),
                Flow = Amount(CashFlow, row),
                Fees = Amount(Fees, row),
                BundledFees = Amount(BundledFees, row),
                AccruedFees = Rules.Has(EngineFix.AccruedFees) ? Amount(AccruedFees, row) : null,
                Estimated = Truth(Name(Estimated, row)) == true,
                Level = Number(Level, row) is >= 1 and <= 5 and var level ? (int)level : null,
            }
            : null;
}
