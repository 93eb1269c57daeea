using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

internal static class HoldingsCommand
{
    public static Command Create()
    {
        var path = CommandSyntax.Argument<string>("FILE", "A model's weights at each trade date.");
        var prices = CommandSyntax.Option<string>(
            "--prices",
            "A date column, and a column of total return levels for each instrument.",
            required: true
        );
        var fees = CommandSyntax.Option<string[]>(
            "--fee",
            "An annual fee. Of these and the file's, the highest applies."
        );
        var frequency = CommandSyntax.Option<Frequency?>(
            "--fee-frequency",
            "How often it is taken. The default is the file's, or daily."
        );
        var rebalance = CommandSyntax.Option<Frequency?>(
            "--rebalance",
            "Goes back to the last trade's weights at the end of each period."
        );
        var monthly = CommandSyntax.Option<bool>("--monthly", "Shows monthly returns instead of daily levels.");
        var flags = CommandSyntax.Option<bool>("--flags", "Lists every run of missing or doubtful prices instead.");
        return new Command("holdings", "Calculates a total return index from holdings, with no server.")
        {
            path,
            prices,
            fees,
            frequency,
            rebalance,
            monthly,
            flags,
            ReadingOptions.WriteOff,
            ReadingOptions.DateOrder,
            LocalFile.Password,
            CommandContext.Workbook,
            FindingOutput.WithFindings,
        }.Does(call =>
        {
            var fee = call.Get(fees).Max(text => (double?)RateParser.Read(fees.Name, text, ambiguousFrom: 0.05));
            if (fee is < 0 or > 0.1)
                throw new UsageException("A fee is from 0% to 10% a year.");

            if (call.Get(flags) && call.Get(monthly))
                throw new UsageException("Ask for --flags or for --monthly, not both.");

            var bench = new StandaloneFileLoader(call) { ReportedByCommand = ModelFindings.Rules };
            var holdings = bench.Open(call.Get(path), Source.Holdings);
            var table = bench.File(call.Get(prices), ReferenceKind.Prices, UsedSeries(holdings));
            bench.Take(holdings);

            var models = bench.Sources.Models(bench.Blobs).Models;
            foreach (var trade in models.SelectMany(model => model.Trades).Where(trade => trade.Date > table.Dates.Max))
            {
                var message = $"The trade of {trade.Date:O} is after the last price, and is not yet used.";
                call.Report(call.Get(path), [new Finding(Severity.Warning, "trade-after-prices", message)]);
            }

            var indices = models.ConvertAll(model =>
                (
                    model.Mandate,
                    Index: new ModelIndex(
                        model with
                        {
                            Trades = [.. Timeliness.Usable(model).Select(WithOptions)],
                        },
                        table
                    )
                )
            );
            if (indices.Min(model => model.Index.Absurd) is { } absurd)
                throw new RefusedException($"The level on {absurd:O} is beyond belief. Check the prices.");
            foreach (var (mandate, index) in indices)
                call.Report(
                    indices.Count == 1 ? call.Get(prices) : $"{call.Get(prices)}, {mandate}",
                    ModelFindings.Of(index)
                );
            if (!call.Get(flags) && indices.Exists(model => model.Index.Flags.Count > 1))
                call.Say("To list every run of missing or doubtful prices, add --flags.");
            return call.ShowWithFindings(
                call.Get(flags) ? Flags(indices)
                : call.Get(monthly) ? Months(indices)
                : Levels(indices)
            );

            Trade WithOptions(Trade trade) =>
                trade with
                {
                    Fee = new[] { fee, trade.Fee }.Max(),
                    FeeFrequency = call.Get(frequency) ?? trade.FeeFrequency,
                    Rebalance = call.Get(rebalance) ?? trade.Rebalance,
                };
        });
    }

    /// <summary>The series that price the file's instruments, and the exchange rates that their listings may need.</summary>
    private static Func<string, bool> UsedSeries(OpenedFile holdings)
    {
        var instruments = (holdings.Table?.Table.Text(HoldingsFile.Instrument)?.Values ?? []).ToHashSet(Names.Comparer);
        return series =>
            instruments.Contains(series)
            || instruments.Contains(SeriesNames.ListingOf(series)?.Instrument ?? series)
            || SeriesNames.IsExchangeRate(series);
    }

    private static Sheet Levels(IEnumerable<(MandateKey Mandate, ModelIndex Index)> indices) =>
        Sheet.Of(
            from model in indices
            from day in model.Index.Levels
            select (model.Mandate, day),
            ("date", row => row.day.Date),
            ("level", row => row.day.Level),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );

    private static Sheet Months(IEnumerable<(MandateKey Mandate, ModelIndex Index)> indices) =>
        Sheet.Of(
            from model in indices
            from month in model.Index.CalculatedMonths()
            select (model.Mandate, month),
            ("month", row => row.month.Month),
            ("return", row => new Rate(row.month.Return)),
            ("fund_expenses", row => new Rate(row.month.FundExpenses)),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );

    private static Sheet Flags(IEnumerable<(MandateKey Mandate, ModelIndex Index)> indices) =>
        Sheet.Of(
            from model in indices
            from flag in model.Index.Flags
            select (model.Mandate, flag),
            ("series", row => row.flag.Series),
            ("from", row => row.flag.From),
            ("to", row => row.flag.To),
            ("days", row => row.flag.Days),
            ("doubt", row => row.flag.Doubt.Words),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency)
        );
}
