using Mpi.Composites.Domain;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class CompositeCommand
{
    private const double WarnedFlow = 0.10;

    public static Command Create()
    {
        var path = CommandSyntax.Argument<string>(
            "FILE",
            "Valuations and cash flows. Without definitions, each Mandate is a composite."
        );
        var method = CommandSyntax.Option<Weighting?>(
            "--method",
            "How members are weighted. With definitions, it overrides theirs."
        );
        var returns = CommandSyntax.Option<ReturnMethod>(
            "--returns",
            "How members' returns are calculated. The default is dietz."
        );
        var liabilities = CommandSyntax.Option<string?>(
            "--benchmarks",
            "The schemes' liability returns, for the relative method."
        );
        var definitions = CommandSyntax.Option<string?>("--definitions", "A table of composites and their rules.");
        var profiles = CommandSyntax.Option<string?>(
            "--profiles",
            "A table of what the rules look at in each portfolio."
        );
        var series = CommandSyntax.Option<string?>("--series", "Monthly returns of the benchmarks that are named.");
        var benchmark = CommandSyntax.Option<string?>(
            "--benchmark",
            "The column of --series to compare with, where no definition names one."
        );
        var prices = CommandSyntax.Option<string?>(
            "--prices",
            "Exchange rates such as GBPUSD, for a firm with several currencies."
        );
        return new Command("composite", "Calculates composites from valuations, with no server.")
        {
            path,
            method,
            returns,
            liabilities,
            definitions,
            profiles,
            series,
            benchmark,
            prices,
            ReadingOptions.Unit,
            ReadingOptions.Levels,
            ReadingOptions.DateOrder,
            LocalFile.Password,
        }
            .With([.. PolicyOptions.All, .. CompositeSheets.Options])
            .Does(call =>
            {
                if (call.Get(method) is null && call.Get(definitions) is null)
                    throw new UsageException("Say how members are weighted with --method, or give --definitions.");
                if (call.Get(method) == Weighting.Relative && call.Get(liabilities) is null)
                    throw new UsageException(
                        "The relative method needs the schemes' liability returns. Give them with --benchmarks."
                    );

                var bench = new StandaloneFileLoader(call)
                {
                    Register = new() { DefaultPolicy = PolicyOptions.Read(call, call.Get(returns)) },
                    ReportedByCommand = [FeeExemptions.Rule],
                };
                if (call.Get(profiles) is { } described)
                    Record(bench, new PortfoliosProfiled(CompositeFiles.Profiles(call, described)));
                if (call.Get(definitions) is { } defined)
                    Record(
                        bench,
                        new CompositesDefined(CompositeFiles.Definitions(call, defined).ConvertAll(WithOptions))
                    );
                var benchmarks = bench
                    .Register.Definitions.Select(composite => composite.Benchmark)
                    .Append(call.Get(benchmark))
                    .ToList();
                if (call.Get(series) is { } monthly)
                    bench.File(monthly, ReferenceKind.Benchmarks, name => benchmarks.Contains(name, Names.Comparer));
                if (call.Get(prices) is { } rates)
                    bench.File(rates, ReferenceKind.Prices, SeriesNames.IsExchangeRate);

                bench.Take(bench.Open(call.Get(path), Source.Valuations));
                if (call.Get(liabilities) is { } schemes)
                    bench.Take(bench.Open(schemes, Source.Liabilities));
                if (bench.Register.DefaultPolicy is { LargeFlow: null, Method: not ReturnMethod.Daily })
                    WarnOfLargeFlows(bench, call, call.Get(path));

                var market = new MarketData(bench.Register, bench.Blobs);
                var book = new CompositeBuilder(
                    bench.Sources,
                    bench.Register,
                    market,
                    bench.Blobs,
                    WithOptions(new("", default))
                ).Build();
                return CompositeSheets.Show(call, book, bench.Blobs).Exists(report => report.Withheld > 0)
                    ? Tool.Refused
                    : Tool.Done;

                CompositeDefinition WithOptions(CompositeDefinition composite) =>
                    composite with
                    {
                        Weighting = call.Get(method) ?? composite.Weighting,
                        Benchmark = composite.Benchmark ?? call.Get(benchmark),
                    };
            });
    }

    private static void Record(StandaloneFileLoader bench, JournalPayload input) =>
        bench.Register = CompositeEntryRules.Fault(bench.Register, input, default) is { } fault
            ? throw new RefusedException(fault)
            : bench.Register.After(input);

    private static void WarnOfLargeFlows(StandaloneFileLoader bench, CommandContext call, string path)
    {
        var large = bench
            .Months()
            .SelectMany(month =>
                month.Rows.Skip(1).Where(row => Math.Abs(row.Flow ?? 0) > WarnedFlow * month.OpeningValue)
            )
            .ToList();
        if (large is [var first, ..])
        {
            var message =
                $"There are flows over 10% of the opening value: {large.Count:N0}, the first at line {first.Line} "
                + $"({SummarySeries.Label(first.Portfolio)}, {first.Date:O}). They can distort returns. Revalue at them with --large-flow 10%.";
            call.Report(path, [new Finding(Severity.Warning, "large-flow", message)]);
        }
    }
}
