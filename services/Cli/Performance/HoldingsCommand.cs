using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary><c>mpi holdings</c>: calculates a model portfolio's total return index, without a server.</summary>
/// <remarks>The method is in docs/returns.md, "Holdings".</remarks>
internal static class HoldingsCommand
{
    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>(
        "FILE",
        "A table of the model portfolio's weights on each trade date."
    );
    private static readonly Option<string> PricesFile = CommandSyntax.Option<string>(
        "--prices",
        "A table with a date column and one column of total return levels for each instrument.",
        required: true
    );
    private static readonly Option<string[]> Fees = CommandSyntax.Option<string[]>(
        "--fee",
        "An annual fee such as 0.75%. If several are given, here or in the file, the highest applies."
    );
    private static readonly Option<Frequency?> FeeFrequency = CommandSyntax.Option<Frequency?>(
        "--fee-frequency",
        "How often the fee is deducted. The default is the frequency in the file, or else daily."
    );
    private static readonly Option<Frequency?> Rebalance = CommandSyntax.Option<Frequency?>(
        "--rebalance",
        "Rebalances to the latest trade's weights at the end of each period."
    );
    private static readonly Option<bool> ShowMonths = CommandSyntax.Option<bool>(
        "--monthly",
        "Shows monthly returns instead of daily levels."
    );
    private static readonly Option<bool> ShowFlags = CommandSyntax.Option<bool>(
        "--flags",
        "Lists every run of missing or doubtful prices instead of daily levels."
    );

    private static readonly Option<ResultTable?> TableOption = CommandSyntax.Option<ResultTable?>(
        "--table",
        "The table to show. The default is levels."
    );

    private enum ResultTable
    {
        Levels,
        Months,
        Flags,
        Weights,
        Contributions,
    }

    public static Command Create() =>
        new Command("holdings", "Calculates a total return index from holdings and prices. Needs no server.")
        {
            InputFile,
            PricesFile,
            Fees,
            FeeFrequency,
            Rebalance,
            TableOption,
            ShowMonths,
            ShowFlags,
            ReadingOptions.WriteOff,
            ReadingOptions.DateOrder,
            LocalFile.PasswordOption,
            CommandContext.WorkbookOption,
            FindingOutput.WithFindings,
        }.WithAction(Run);

    private static int Run(CommandContext context)
    {
        var fee = context.Get(Fees).Max(text => (double?)RateParser.ParseRate(Fees.Name, text, ambiguousFrom: 0.05));
        if (fee is < 0 or > 0.1)
            throw new UsageException("A fee must be between 0% and 10% a year.");

        var table = ChosenTable(context);

        var loader = new StandaloneFileLoader(context) { ReportedByCommand = ModelFindings.Rules };
        var holdings = loader.Open(context.Get(InputFile), Source.Holdings);
        var prices = loader.LoadReferenceData(context.Get(PricesFile), ReferenceKind.Prices, UsedSeries(holdings));
        loader.Load(holdings);

        var models = loader.Sources.Models(loader.Blobs).Models;
        WarnOfTradesAfterLastPrice(context, models, prices);
        var indices = models.ConvertAll(model =>
        {
            var attribution = table is ResultTable.Weights or ResultTable.Contributions ? new ModelAttribution() : null;
            var index = new ModelIndex(ApplyOptions(context, model, fee), prices, attribution);
            return new MandateIndex(model.Mandate, index, attribution);
        });
        if (indices.Min(model => model.Index.ImplausibleLevelDate) is { } date)
            throw new RefusedException($"The level on {date:O} is implausible. Check the prices.");

        ReportPriceFindings(context, indices);
        return context.ShowWithFindings(
            table switch
            {
                ResultTable.Months => HoldingsSheets.Months(indices),
                ResultTable.Flags => HoldingsSheets.Flags(indices),
                ResultTable.Weights => HoldingsSheets.Weights(indices),
                ResultTable.Contributions => HoldingsSheets.Contributions(indices),
                _ => HoldingsSheets.Levels(indices),
            }
        );
    }

    /// <remarks>A month's contributions are monthly anyway, so <c>--monthly</c> may be given with them.</remarks>
    private static ResultTable ChosenTable(CommandContext context) =>
        (context.Get(TableOption), context.Get(ShowMonths), context.Get(ShowFlags)) switch
        {
            (_, true, true) => throw new UsageException("Give --flags or --monthly, not both."),
            (null or ResultTable.Months, true, _) => ResultTable.Months,
            (null or ResultTable.Flags, _, true) => ResultTable.Flags,
            (ResultTable.Contributions, true, _) => ResultTable.Contributions,
            (var table, false, false) => table ?? ResultTable.Levels,
            _ => throw new UsageException("Give only one of --table, --flags and --monthly."),
        };

    private static void WarnOfTradesAfterLastPrice(
        CommandContext context,
        IEnumerable<Model> models,
        ReferenceTable prices
    )
    {
        foreach (var trade in models.SelectMany(model => model.Trades).Where(trade => trade.Date > prices.Dates.Max))
        {
            var message = $"The trade of {trade.Date:O} is after the last price, and is not yet used.";
            context.Report(context.Get(InputFile), [new Finding(Severity.Warning, "trade-after-prices", message)]);
        }
    }

    /// <summary>Keeps the model's usable trades, and applies the fee and rebalancing options to each.</summary>
    private static Model ApplyOptions(CommandContext context, Model model, double? fee)
    {
        var trades = Timeliness
            .UsableTrades(model)
            .Select(trade =>
                trade with
                {
                    Fee = new[] { fee, trade.Fee }.Max(),
                    FeeFrequency = context.Get(FeeFrequency) ?? trade.FeeFrequency,
                    Rebalance = context.Get(Rebalance) ?? trade.Rebalance,
                }
            );
        return model with { Trades = [.. trades] };
    }

    private static void ReportPriceFindings(CommandContext context, ImmutableList<MandateIndex> indices)
    {
        var path = context.Get(PricesFile);
        foreach (var (mandate, index, _) in indices)
            context.Report(indices.Count == 1 ? path : $"{path}, {mandate}", ModelFindings.Of(index));

        if (ChosenTable(context) != ResultTable.Flags && indices.Exists(model => model.Index.Flags.Count > 1))
            context.WriteStatus("To list every run of missing or doubtful prices, add --flags.");
    }

    /// <summary>
    /// Selects the price series of the file's instruments, and the exchange rates that may be needed to convert them.
    /// </summary>
    private static Func<string, bool> UsedSeries(OpenedFile holdings)
    {
        var instruments = (holdings.Table?.Table.Text(HoldingsFile.Instrument)?.Values ?? []).ToHashSet(Names.Comparer);
        return series =>
            instruments.Contains(series)
            || instruments.Contains(SeriesNames.ListingOf(series)?.Instrument ?? series)
            || SeriesNames.IsExchangeRate(series);
    }
}
