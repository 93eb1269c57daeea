using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>One mandate's rows for one trade date.</summary>
internal sealed record SentTrade(MandateKey Mandate, Trade Trade, List<int> Rows, Lots Lots);

/// <summary>A file of model portfolios, with the indices that they would give.</summary>
internal sealed class HoldingsFile : SentFile
{
    public static readonly Column TradeDate = new("Trade Date", ColumnKind.Date, Required: true);
    public static readonly Column Instrument = new("Instrument", ColumnKind.Text, Required: true)
    {
        Aliases = ["ISIN", "Ticker"],
    };
    public static readonly Column Share = new("Weight", ColumnKind.Number, Required: true);
    public static readonly Column Fee = new("Fee", ColumnKind.Number) { Aliases = ["Management Fee"] };
    public static readonly Column AccountFee = new("Account Fee", ColumnKind.Number);
    public static readonly Column FundExpense = new("Fund Expense", ColumnKind.Number) { Aliases = ["OCF"] };
    public static readonly Column FeeFrequency = new("Fee Frequency", ColumnKind.Text);
    public static readonly Column Rebalance = new("Rebalance", ColumnKind.Text);

    public static readonly TableLayout Layout = new([
        AppendixA.Manager,
        AppendixA.Mandate,
        AppendixA.Currency,
        TradeDate,
        Instrument,
        Share,
        Fee,
        AccountFee,
        FundExpense,
        FeeFrequency,
        Rebalance,
    ]);

    private readonly Holdings sent;
    private readonly Lazy<ReferenceTable> prices;

    public HoldingsFile(JournalEntry entry, Table table, ValidationContext background, BlobStore blobs)
        : base(entry, table, background, blobs)
    {
        // Weights are rescaled to 100% anyway, so their unit only decides what a message calls their total.
        var bare = AllRows.Where(row => !IsPercent(Share, row)).Select(row => Math.Abs(Number(Share, row) ?? 0));
        InPercent = bare.Any(weight => weight > 2);
        Trades =
        [
            .. from row in AllRows
            let mandate = MandateAt(row)
            let date = DateAt(row)
            where
                mandate is not null
                && date is not null
                && Name(Instrument, row) is not null
                && Number(Share, row) is not null
            group row by (mandate, date.Value) into rows
            orderby rows.Key.mandate, rows.Key.Value
            let lots = new Lots([.. rows.Select(row => (row, ReadPosition(row)))], Rules)
            select new SentTrade(rows.Key.mandate, ReadTrade(rows.Key.Value, [.. rows], lots), [.. rows], lots),
        ];
        sent = new Holdings([
            .. Trades
                .GroupBy(trade => trade.Mandate, trade => trade.Trade)
                .Select(trades => new Model(trades.Key, [.. trades], background.HistoryUnknown ? null : Today)),
        ]);
        Models = background
            .Sources.Models(blobs)
            .With(sent)
            .Models.FindAll(model => sent.Models.Exists(one => one.Mandate == model.Mandate));
        prices = new(() => ReferenceTable.Load(background.Register.Composites.Reference(ReferenceKind.Prices), blobs));
    }

    public override Source Source => Source.Holdings;
    public override IEnumerable<Column> Filled => Layout.Columns.Where(column => column.Required);
    public override Column Dated => TradeDate;
    public override bool AllPlaced => Trades.Sum(trade => trade.Rows.Count) == Table.Rows;

    public override IEnumerable<string> Reading =>
        ["The file holds model portfolios. Their returns are reported to you, and enter no index."];

    public List<SentTrade> Trades { get; }

    /// <summary>The file's models as they would be with it.</summary>
    public ImmutableList<Model> Models { get; }

    /// <summary>Null when a file is checked alone with no prices, or when a row's own fault would only be echoed.</summary>
    public ReferenceTable? Prices =>
        !AllPlaced || (Background.HistoryUnknown && prices.Value.Dates.Count == 0) ? null : prices.Value;

    /// <summary>The trades that the file adds or changes, and that are within the limits on backfill.</summary>
    public IEnumerable<SentTrade> Fresh =>
        Trades.Where(trade => ReadinessOf(trade) is not (null or Readiness.OutOfTime));

    /// <summary>What the models' indices show about their prices, from the first trade that the file adds or changes.</summary>
    public List<Finding> PriceFindings =>
        field ??= Prices is not { } table
            ? []
            :
            [
                .. from model in Models
                let since = Fresh
                    .Where(trade => trade.Mandate == model.Mandate)
                    .Min(trade => (DateOnly?)trade.Trade.Date)
                where since is not null
                from finding in ModelFindings.Of(new ModelIndex(model, table), since.Value)
                select Models.Count == 1 ? finding : finding with { Message = $"{model.Mandate}: {finding.Message}" },
            ];

    /// <summary>Each fresh trade as it can be priced. It is empty while there are no <see cref="Prices"/>.</summary>
    public List<(SentTrade Trade, Basket Basket, PriceBook Prices)> Baskets =>
        field ??= Prices is not { } table
            ? []
            :
            [
                .. from trades in Fresh.GroupBy(trade => trade.Mandate)
                let book = new PriceBook(table, trades.Key.Currency) { AcceptsOldPrices = Rules.IsVersion1 }
                from trade in trades
                select (
                    trade,
                    new Basket(trade.Trade, book, PricingDay(trade, isFirst: trade == trades.First(), table)),
                    book
                ),
            ];

    private bool InPercent { get; }

    /// <summary>
    /// A trade after the last price waits for its prices, and is checked against the latest ones meanwhile. With no server, no
    /// more will come, so a model must have them for its first trade.
    /// </summary>
    private DateOnly PricingDay(SentTrade trade, bool isFirst, ReferenceTable table) =>
        trade.Trade.Date > table.Dates.Max && !(isFirst && Background.HistoryUnknown)
            ? table.Dates.Max
            : trade.Trade.Date;

    public static Frequency? ReadFrequency(string? word) =>
        word?.ToUpperInvariant() switch
        {
            "DAILY" => Frequency.Daily,
            "MONTHLY" => Frequency.Monthly,
            "QUARTERLY" => Frequency.Quarterly,
            "ANNUAL" or "ANNUALLY" or "YEARLY" => Frequency.Annually,
            _ => null,
        };

    /// <returns>Null for a trade that was known already.</returns>
    public Readiness? ReadinessOf(SentTrade trade)
    {
        var model = Models.Find(model => model.Mandate == trade.Mandate)!;
        var kept = model.Trades.Find(kept => kept.Date == trade.Trade.Date)!;
        return ReferenceEquals(kept, trade.Trade) || !kept.IsSameAs(trade.Trade)
            ? Timeliness.Of(trade.Trade, model.Activated)
            : null;
    }

    public int RowOf(SentTrade trade, Position position) =>
        trade.Rows.Find(row => Names.Match(Name(Instrument, row), position.Instrument));

    public override FileValidationResult Keep(FileValidationResult verdict) =>
        verdict with
        {
            Holdings = Blobs.Store(sent),
        };

    private Position ReadPosition(int row)
    {
        var weight = Number(Share, row)!.Value;
        return new Position(
            Name(Instrument, row)!,
            InPercent && !IsPercent(Share, row) ? Percent.ToFraction(weight) : weight,
            Table.LineOf(row),
            Number(FundExpense, row)
        );
    }

    private double? CombinedFee(int row) =>
        Number(Fee, row) + Number(AccountFee, row) ?? Number(Fee, row) ?? Number(AccountFee, row);

    private Trade ReadTrade(DateOnly date, List<int> rows, Lots lots) =>
        new(date, lots.Positions, Entry.Number, Today)
        {
            // The highest of the combined fees that are reported applies.
            Fee = rows.Max(CombinedFee),
            FeeFrequency = rows.Max(row => ReadFrequency(Name(FeeFrequency, row))),
            Rebalance = rows.Max(row => ReadFrequency(Name(Rebalance, row))),
        };
}
