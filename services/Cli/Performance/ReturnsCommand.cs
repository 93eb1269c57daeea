using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class ReturnsCommand
{
    private const string NoFullMonth = "No portfolio had capital for a full month, so there is no monthly return.";

    private enum Part
    {
        Months,
        Periods,
    }

    public static Command Create()
    {
        var path = CommandSyntax.Argument<string>("FILE", "Valuations and cash flows.");
        var method = CommandSyntax.Option<ReturnMethod>(
            "--method",
            "Modified Dietz, true time-weighted, or internal rate of return.",
            required: true
        );
        var partial = CommandSyntax.Option<bool>(
            "--partial",
            "Also shows the months in which a portfolio had capital only for a part."
        );
        var explain = CommandSyntax.Option<bool>("--explain", "Shows the workings.");
        var table = CommandSyntax.Option<Part>(
            "--table",
            "Monthly returns (the default), or with --method irr, money-weighted returns by year and since inception."
        );
        return new Command("returns", "Calculates returns from valuations, with no server.")
        {
            path,
            method,
            table,
            partial,
            explain,
            ReadingOptions.DateOrder,
            LocalFile.Password,
            CommandContext.Workbook,
            FindingOutput.WithFindings,
        }
            .With(PolicyOptions.All)
            .Does(call =>
            {
                var policy = PolicyOptions.Read(call, call.Get(method));
                var byPeriod = call.Get(table) == Part.Periods;
                if (byPeriod && policy is not { Method: ReturnMethod.Irr, Fees: null, LargeFlow: null })
                    throw new UsageException(
                        "--table periods gives money-weighted returns. Give --method irr, without --fee or --large-flow."
                    );

                var bench = new StandaloneFileLoader(call)
                {
                    Register = new() { DefaultPolicy = policy },
                    IgnoresMonths = byPeriod,
                };
                bench.Take(bench.Open(call.Get(path), Source.Valuations));
                if (byPeriod)
                {
                    var ledgers = bench.Sources.Valuations.ByPortfolio(bench.Blobs);
                    return call.ShowWithFindings(
                        MoneyWeightedSheet.Of(call, call.Get(path), ledgers, _ => policy.Flows)
                    );
                }

                var exemptions = new FeeExemptions(bench.Sources, bench.Blobs, EngineRules.Current);
                var results = bench
                    .Months()
                    .Select(month => exemptions.Calculate(month, policy))
                    .Where(result =>
                        result.IsFull
                        || (
                            result.Net is not null
                            && (call.Get(partial) || (call.Get(explain) && call.Format == Format.Table))
                        )
                    )
                    .ToList();
                if (results.Count == 0)
                    call.Report(call.Get(path), [new Finding(Severity.Warning, ModelFindings.NoReturn, NoFullMonth)]);
                if (!call.Get(explain) || call.Format != Format.Table)
                    return call.ShowWithFindings(Table(results, call.Get(explain)));

                foreach (var result in results)
                {
                    call.Tell($"{SummarySeries.Label(result.Of.Portfolio)}, {result.Of.Month}");
                    result.Workings().ToList().ForEach(line => call.Tell($"  {line}"));
                }

                return Tool.Done;
            });
    }

    private static Sheet Table(List<TimeWeightedReturn> results, bool explained) =>
        Sheet.Of(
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
            ("workings", result => explained ? result.Workings().ToList() : null)
        );
}
