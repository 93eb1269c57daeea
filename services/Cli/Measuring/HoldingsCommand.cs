using Mpi.Calculations;

namespace Mpi.Cli;

internal static class HoldingsCommand
{
    public static Command Create()
    {
        var path = Syntax.Argument<string>("FILE", "A model's weights at each trade date.");
        var prices =
            Syntax.Option<string>("--prices", "A date column, and a column of total return levels for each instrument.", required: true);
        var fees = Syntax.Option<string[]>("--fee", "An annual fee. Of these and the file's, the highest applies.");
        var frequency = Syntax.Option<Frequency?>("--fee-frequency", "How often it is taken. The default is the file's, or daily.");
        var rebalance = Syntax.Option<Frequency?>("--rebalance", "Goes back to the last trade's weights at the end of each period.");
        var monthly = Syntax.Option<bool>("--monthly", "Shows monthly returns instead of daily levels.");
        return new Command("holdings", "Calculates a total return index from holdings, with no server.")
        {
            path, prices, fees, frequency, rebalance, monthly, LocalFile.Password, Call.Workbook,
        }.Does(call =>
        {
            var fee = call.Get(fees).Max(text => (double?)Rates.Read(fees.Name, text, ambiguousFrom: 0.05));
            if (fee is < 0 or > 0.1)
                throw new UsageException("A fee is from 0% to 10% a year.");

            var bench = new Workbench(call);
            var table = bench.File(call.Get(prices), ReferenceKind.Prices);
            bench.Take(call.Get(path), Source.Holdings);

            var indices = bench.Sources.Models(bench.Blobs).Models.ConvertAll(model => (model.Mandate, Index: new ModelIndex(
                model with { Trades = [.. Timeliness.Usable(model).Select(WithOptions)] }, table)));
            foreach (var trade in bench.Sources.Models(bench.Blobs).Models.SelectMany(model => model.Trades).Where(
                trade => trade.Date > table.Dates.Max))
                call.Say($"The trade of {trade.Date:O} is after the last price, and is not yet used.");

            return call.Show(call.Get(monthly)
                ? Sheet.Of(
                    from model in indices from month in model.Index.Months() select (model.Mandate, month),
                    ("month", row => row.month.Month), ("return", row => new Rate(row.month.Return)),
                    ("fund_expenses", row => new Rate(row.month.FundExpenses)),
                    ("mandate", row => row.Mandate.Name), ("currency", row => row.Mandate.Currency))
                : Sheet.Of(
                    from model in indices from day in model.Index.Levels select (model.Mandate, day),
                    ("date", row => row.day.Date), ("level", row => row.day.Level),
                    ("mandate", row => row.Mandate.Name), ("currency", row => row.Mandate.Currency)));

            Trade WithOptions(Trade trade) => trade with
            {
                Fee = new[] { fee, trade.Fee }.Max(),
                FeeFrequency = call.Get(frequency) ?? trade.FeeFrequency,
                Rebalance = call.Get(rebalance) ?? trade.Rebalance,
            };
        });
    }
}
