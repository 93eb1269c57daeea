using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>One mandate's rows for one trade date.</summary>
internal sealed record SubmittedTrade(MandateKey Mandate, Trade Trade, List<int> Rows, Lots Lots);

/// <summary>A file of model portfolios, with the indices that are calculated from them.</summary>
internal sealed class HoldingsFile : SubmittedFile
{
    public static readonly Column TradeDate = new("Trade Date", ColumnKind.Date, Required: true);
    public static readonly Column Instrument = new("Instrument", ColumnKind.Text, Required: true)
    {
        Aliases = ["ISIN", "Ticker"],
    };
    public static readonly Column WeightColumn = new("Weight", ColumnKind.Number, Required: true);
    public static readonly Column Fee = new("Fee", ColumnKind.Number) { Aliases = ["Management Fee"] };
    public static readonly Column AccountFee = new("Account Fee", ColumnKind.Number);
    public static readonly Column FundExpense = new("Fund Expense", ColumnKind.Number) { Aliases = ["OCF"] };
    public static readonly Column FeeFrequency = new("Fee Frequency", ColumnKind.Text);
    public static readonly Column Rebalance = new("Rebalance", ColumnKind.Text);

    public static readonly TableLayout Layout = new([
        ReturnColumns.Manager,
        ReturnColumns.Mandate,
        ReturnColumns.Currency,
        TradeDate,
        Instrument,
        WeightColumn,
        Fee,
        AccountFee,
        FundExpense,
        FeeFrequency,
        Rebalance,
    ]);

    private readonly Holdings sent;
    private readonly Lazy<ReferenceTable> prices;

    public HoldingsFile(JournalEntry entry, Table table, ValidationContext context, BlobStore blobs)
        : base(entry, table, context, blobs)
    {
        // Weights are always rescaled to 100%, so their unit only affects the total that messages report.
        var bare = AllRows
            .Where(row => !IsPercent(WeightColumn, row))
            .Select(row => Math.Abs(Number(WeightColumn, row) ?? 0));
        BareWeightsArePercentages = bare.Any(weight => weight > 2);
        Trades = ReadTrades();
        sent = new Holdings([
            .. Trades
                .GroupBy(trade => trade.Mandate, trade => trade.Trade)
                .Select(trades => new Model(trades.Key, [.. trades], context.HistoryUnknown ? null : Today)),
        ]);
        Models = context
            .Sources.Models(blobs)
            .With(sent)
            .Models.FindAll(model => sent.Models.Exists(sentModel => sentModel.Mandate == model.Mandate));
        prices = new(() => ReferenceTable.Load(context.Register.Composites.Reference(ReferenceKind.Prices), blobs));
    }

    public override Source Source => Source.Holdings;
    public override IEnumerable<Column> RequiredColumns => Layout.Columns.Where(column => column.Required);
    public override Column DateColumn => TradeDate;
    public override bool AllPlaced => Trades.Sum(trade => trade.Rows.Count) == Table.Rows;

    public override IEnumerable<string> Reading =>
        [
            "The file contains model portfolios. "
                + "Their returns are reported to you, but are not included in any index.",
        ];

    public List<SubmittedTrade> Trades { get; }

    /// <summary>The models in this file, merged with their trades from earlier files.</summary>
    public ImmutableList<Model> Models { get; }

    /// <summary>
    /// The prices to check against. Null when a file is checked offline without prices, or when a row is unreadable,
    /// because price errors would then repeat that row's error.
    /// </summary>
    public ReferenceTable? Prices =>
        !AllPlaced || (Context.HistoryUnknown && prices.Value.Dates.Count == 0) ? null : prices.Value;

    /// <summary>The trades that the file adds or changes, and that are within the limits on backfill.</summary>
    public IEnumerable<SubmittedTrade> NewOrChangedTrades =>
        Trades.Where(trade => ReadinessOf(trade) is not (null or Readiness.OutOfTime));

    /// <summary>
    /// Findings about the prices behind each model's index, from the first trade that the file adds or changes.
    /// </summary>
    public List<Finding> PriceFindings =>
        field ??= Prices is not { } table
            ? []
            :
            [
                .. from model in Models
                let since = NewOrChangedTrades
                    .Where(trade => trade.Mandate == model.Mandate)
                    .Min(trade => (DateOnly?)trade.Trade.Date)
                where since is not null
                from finding in ModelFindings.Of(new ModelIndex(model, table), since.Value)
                select Models.Count == 1 ? finding : finding with { Message = $"{model.Mandate}: {finding.Message}" },
            ];

    /// <summary>Each new or changed trade, matched to its prices. Empty if there are no <see cref="Prices"/>.</summary>
    public List<(SubmittedTrade Trade, Basket Basket, ListingFinder Prices)> Baskets =>
        field ??= Prices is not { } table
            ? []
            :
            [
                .. from trades in NewOrChangedTrades.GroupBy(trade => trade.Mandate)
                let book = new ListingFinder(table, trades.Key.Currency) { AcceptsStalePrices = Rules.IsVersion1 }
                from trade in trades
                select (
                    trade,
                    new Basket(trade.Trade, book, PricingDay(trade, isFirst: trade == trades.First(), table)),
                    book
                ),
            ];

    private bool BareWeightsArePercentages { get; }

    /// <summary>
    /// The day whose prices a trade is checked against. A trade after the last price is checked against the latest
    /// prices until its own arrive. Offline, no more prices will arrive, so a model's first trade must have its own.
    /// </summary>
    private DateOnly PricingDay(SubmittedTrade trade, bool isFirst, ReferenceTable table) =>
        trade.Trade.Date > table.Dates.Max && !(isFirst && Context.HistoryUnknown) ? table.Dates.Max : trade.Trade.Date;

    public static Frequency? ReadFrequency(string? word) =>
        word?.ToUpperInvariant() switch
        {
            "DAILY" => Frequency.Daily,
            "MONTHLY" => Frequency.Monthly,
            "QUARTERLY" => Frequency.Quarterly,
            "ANNUAL" or "ANNUALLY" or "YEARLY" => Frequency.Annually,
            _ => null,
        };

    /// <returns>Null for a trade that an earlier file already had.</returns>
    public Readiness? ReadinessOf(SubmittedTrade trade)
    {
        var model = Models.Find(model => model.Mandate == trade.Mandate)!;
        var stored = model.Trades.Find(stored => stored.Date == trade.Trade.Date)!;
        return ReferenceEquals(stored, trade.Trade) || !stored.IsSameAs(trade.Trade)
            ? Timeliness.Of(trade.Trade, model.Activated)
            : null;
    }

    public int RowOf(SubmittedTrade trade, Position position) =>
        trade.Rows.Find(row => Names.Match(Name(Instrument, row), position.Instrument));

    public override FileValidationResult StoreRows(FileValidationResult result) =>
        result with
        {
            Holdings = Blobs.Store(sent),
        };

    /// <summary>Groups the readable rows by mandate and trade date, in that order.</summary>
    private List<SubmittedTrade> ReadTrades() =>
        [
            .. from row in AllRows
            let mandate = MandateAt(row)
            let date = DateAt(row)
            where
                mandate is not null
                && date is not null
                && Name(Instrument, row) is not null
                && Number(WeightColumn, row) is not null
            group row by (Mandate: mandate, Date: date.Value) into rows
            orderby rows.Key.Mandate, rows.Key.Date
            let lots = new Lots([.. rows.Select(row => (row, ReadPosition(row)))], Rules)
            select new SubmittedTrade(rows.Key.Mandate, ReadTrade(rows.Key.Date, [.. rows], lots), [.. rows], lots),
        ];

    private Position ReadPosition(int row)
    {
        var weight = Number(WeightColumn, row)!.Value;
        return new Position(
            Name(Instrument, row)!,
            BareWeightsArePercentages && !IsPercent(WeightColumn, row) ? Percent.ToFraction(weight) : weight,
            Table.LineOf(row),
            Number(FundExpense, row)
        );
    }

    /// <summary>The sum of the management fee and the account fee, or whichever of them is given.</summary>
    private double? CombinedFee(int row) =>
        Number(Fee, row) + Number(AccountFee, row) ?? Number(Fee, row) ?? Number(AccountFee, row);

    private Trade ReadTrade(DateOnly date, List<int> rows, Lots lots) =>
        new(date, lots.Positions, Entry.Number, Today)
        {
            // If the rows give different fees, the highest applies.
            Fee = rows.Max(CombinedFee),
            FeeFrequency = rows.Max(row => ReadFrequency(Name(FeeFrequency, row))),
            Rebalance = rows.Max(row => ReadFrequency(Name(Rebalance, row))),
        };
}
