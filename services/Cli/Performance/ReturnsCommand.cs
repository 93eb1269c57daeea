using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi returns</c>: calculates portfolio returns from valuations and cash flows, without a server.
/// </summary>
/// <remarks>The formulas are in docs/returns.md, "Valuations".</remarks>
internal static class ReturnsCommand
{
    private const string NoFullMonth = "No portfolio had capital for a full month, so there is no monthly return.";

    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>(
        "FILE",
        "A table of valuations and cash flows."
    );
    private static readonly Option<ReturnMethod> Method = CommandSyntax.Option<ReturnMethod>(
        "--method",
        "The calculation: dietz (Modified Dietz), daily (true time-weighted) or irr (internal rate of return).",
        required: true
    );
    private static readonly Option<bool> Partial = CommandSyntax.Option<bool>(
        "--partial",
        "Includes months in which a portfolio had capital for only part of the month."
    );
    private static readonly Option<bool> Explain = CommandSyntax.Option<bool>(
        "--explain",
        "Shows how each return was calculated."
    );
    private static readonly Option<ResultTable> TableOption = CommandSyntax.Option<ResultTable>(
        "--table",
        "The table to show. The default is months. "
            + "With --method irr, periods shows money-weighted returns by year and since inception."
    );

    private enum ResultTable
    {
        Months,
        Periods,
    }

    public static Command Create() =>
        new Command("returns", "Calculates portfolio returns from valuations and cash flows. Needs no server.")
        {
            InputFile,
            Method,
            TableOption,
            Partial,
            Explain,
            ReadingOptions.DateOrder,
            LocalFile.PasswordOption,
            CommandContext.WorkbookOption,
            FindingOutput.WithFindings,
        }
            .WithOptions(PolicyOptions.All)
            .WithAction(Run);

    private static int Run(CommandContext context)
    {
        var path = context.Get(InputFile);
        var policy = PolicyOptions.Read(context, context.Get(Method));
        var byPeriod = context.Get(TableOption) == ResultTable.Periods;
        if (byPeriod && policy is not { Method: ReturnMethod.Irr, Fees: null, LargeFlow: null })
            throw new UsageException(
                "--table periods gives money-weighted returns. Give --method irr, without --fee or --large-flow."
            );

        var loader = new StandaloneFileLoader(context)
        {
            Register = new() { DefaultPolicy = policy },
            IgnoresMonths = byPeriod,
        };
        loader.Load(loader.Open(path, Source.Valuations));
        if (!byPeriod)
            return ShowMonths(context, loader, policy);

        var portfolios = loader.Sources.Valuations.ByPortfolio(loader.Blobs);
        return context.ShowWithFindings(MoneyWeightedSheet.Of(context, path, portfolios, _ => policy.Flows));
    }

    private static int ShowMonths(CommandContext context, StandaloneFileLoader loader, ReturnPolicy policy)
    {
        var explainAsText = context.Get(Explain) && context.Format == Format.Table;
        var includePartialMonths = context.Get(Partial) || explainAsText;
        var exemptions = new FeeExemptions(loader.Sources, loader.Blobs, EngineRules.Current);
        var results = loader
            .Months()
            .Select(month => exemptions.Calculate(month, policy))
            .Where(result => result.IsFullMonth || (result.Net is not null && includePartialMonths))
            .ToList();
        if (results.Count == 0)
            context.Report(
                context.Get(InputFile),
                [new Finding(Severity.Warning, ModelFindings.NoReturn, NoFullMonth)]
            );
        if (!explainAsText)
            return context.ShowWithFindings(MonthsSheet(results, withWorkings: context.Get(Explain)));

        foreach (var result in results)
        {
            context.WriteNote($"{SummarySeries.Label(result.Valuations.Portfolio)}, {result.Valuations.Month}");
            foreach (var line in result.Workings())
                context.WriteNote($"  {line}");
        }

        return Tool.ExitSuccess;
    }

    private static Sheet MonthsSheet(List<TimeWeightedReturn> results, bool withWorkings) =>
        Sheet.Of(
            results,
            ("reference", result =>
                SummarySeries.IsSummary(result.Valuations.Portfolio) ? "" : result.Valuations.Portfolio
            ),
            ("month", result => result.Valuations.Month),
            ("return", result => Rate.Of(result.Net)),
            ("gross_return", result => Rate.Of(result.Gross)),
            ("mandate", result => result.Valuations.Mandate.Name),
            ("currency", result => result.Valuations.Mandate.Currency),
            ("full_month", result => result.IsFullMonth),
            ("estimated", result => result.Valuations.Rows.Any(row => row.Estimated)),
            ("fair_value_level", result => result.Valuations.Rows.Max(row => row.Level)),
            ("workings", result => withWorkings ? result.Workings().ToList() : null)
        );
}
