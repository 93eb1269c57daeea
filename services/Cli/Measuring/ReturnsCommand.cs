using Mpi.Calculations;

namespace Mpi.Cli;

internal static class ReturnsCommand
{
    public static Command Create()
    {
        var path = Syntax.Argument<string>("FILE", "Valuations and cash flows.");
        var method =
            Syntax.Option<ReturnMethod>("--method", "Modified Dietz, true time-weighted, or internal rate of return.", required: true);
        var partial = Syntax.Option<bool>("--partial", "Also shows the months in which a portfolio had capital only for a part.");
        var explain = Syntax.Option<bool>("--explain", "Shows the workings.");
        return new Command("returns", "Calculates monthly returns from valuations, with no server.")
        {
            path, method, partial, explain, LocalFile.Password, Call.Workbook,
        }.With(PolicyOptions.All).Does(call =>
        {
            var policy = PolicyOptions.Read(call, call.Get(method));
            var bench = new Workbench(call) { Register = new() { DefaultPolicy = policy } };
            bench.Take(call.Get(path), Source.Valuations);

            var results = bench.Months().Select(month => new MonthReturn(month, policy))
                .Where(result => result.IsFull
                    || (result.Net is not null && (call.Get(partial) || (call.Get(explain) && call.Format == Format.Table))))
                .ToList();
            if (results.Count == 0)
                call.Say("No portfolio had capital for a full month, so there is no monthly return.");
            if (!call.Get(explain) || call.Format != Format.Table)
                return call.Show(Table(results, call.Get(explain)));

            foreach (var result in results)
            {
                call.Tell($"{SummarySeries.Label(result.Of.Portfolio)}, {result.Of.Month}");
                result.Workings().ToList().ForEach(line => call.Tell($"  {line}"));
            }

            return Tool.Done;
        });
    }

    private static Sheet Table(List<MonthReturn> results, bool explained) => Sheet.Of(
        results,
        ("reference", result => SummarySeries.Is(result.Of.Portfolio) ? "" : result.Of.Portfolio),
        ("month", result => result.Of.Month),
        ("return", result => Rate.Of(result.Net)),
        ("gross_return", result => Rate.Of(result.Gross)),
        ("mandate", result => result.Of.Mandate.Name),
        ("currency", result => result.Of.Mandate.Currency),
        ("full_month", result => result.IsFull),
        ("estimated", result => result.Of.Rows.Any(row => row.Estimated)),
        ("fair_value_level", result => result.Of.Rows.Max(row => row.Level)),
        ("workings", result => explained ? result.Workings().ToList() : null));
}
