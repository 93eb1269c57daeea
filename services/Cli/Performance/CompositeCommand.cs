using Mpi.Composites.Domain;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary><c>mpi composite</c>: calculates composites from a file of valuations, without a server.</summary>
/// <remarks>The weighting methods and membership rules are in docs/composites.md.</remarks>
internal static class CompositeCommand
{
    private const double LargeFlowWarningShare = 0.10;

    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>(
        "FILE",
        "A table of valuations and cash flows. Without --definitions, each mandate is treated as a composite."
    );
    private static readonly Option<Weighting?> WeightingMethod = CommandSyntax.Option<Weighting?>(
        "--method",
        "How member portfolios are weighted. Overrides the methods in --definitions."
    );
    private static readonly Option<ReturnMethod> MemberReturns = CommandSyntax.Option<ReturnMethod>(
        "--returns",
        "How the returns of member portfolios are calculated. The default is dietz."
    );
    private static readonly Option<string?> LiabilitiesFile = CommandSyntax.Option<string?>(
        "--benchmarks",
        "A table of each scheme's liability returns. Required by --method relative."
    );
    private static readonly Option<string?> DefinitionsFile = CommandSyntax.Option<string?>(
        "--definitions",
        "A table of composites and their membership rules."
    );
    private static readonly Option<string?> ProfilesFile = CommandSyntax.Option<string?>(
        "--profiles",
        "A table of the portfolio attributes that membership rules use."
    );
    private static readonly Option<string?> SeriesFile = CommandSyntax.Option<string?>(
        "--series",
        "A table of monthly returns for the composites' benchmarks."
    );
    private static readonly Option<string?> Benchmark = CommandSyntax.Option<string?>(
        "--benchmark",
        "The column of --series to use as the benchmark of composites that do not name one."
    );
    private static readonly Option<string?> PricesFile = CommandSyntax.Option<string?>(
        "--prices",
        "A table of exchange rates such as GBPUSD, for a firm with portfolios in several currencies."
    );

    public static Command Create() =>
        new Command("composite", "Calculates composite returns from valuations. Needs no server.")
        {
            InputFile,
            WeightingMethod,
            MemberReturns,
            LiabilitiesFile,
            DefinitionsFile,
            ProfilesFile,
            SeriesFile,
            Benchmark,
            PricesFile,
            ReadingOptions.Unit,
            ReadingOptions.Levels,
            ReadingOptions.DateOrder,
            LocalFile.PasswordOption,
        }
            .WithOptions([.. PolicyOptions.All, .. CompositeSheets.Options])
            .WithAction(Run);

    private static int Run(CommandContext context)
    {
        if (context.Get(WeightingMethod) is null && context.Get(DefinitionsFile) is null)
            throw new UsageException("Choose a weighting with --method, or give --definitions.");
        if (context.Get(WeightingMethod) == Weighting.Relative && context.Get(LiabilitiesFile) is null)
            throw new UsageException(
                "The relative method needs the schemes' liability returns. Give them with --benchmarks."
            );

        var loader = new StandaloneFileLoader(context)
        {
            Register = new() { DefaultPolicy = PolicyOptions.Read(context, context.Get(MemberReturns)) },
            ReportedByCommand = [FeeExemptions.Rule],
        };
        LoadProfilesAndDefinitions(context, loader);
        LoadMarketData(context, loader);
        loader.Load(loader.Open(context.Get(InputFile), Source.Valuations));
        if (context.Get(LiabilitiesFile) is { } liabilitiesPath)
            loader.Load(loader.Open(liabilitiesPath, Source.Liabilities));
        if (loader.Register.DefaultPolicy is { LargeFlow: null, Method: not ReturnMethod.Daily })
            WarnOfLargeFlows(context, loader);

        var market = new MarketData(loader.Register, loader.Blobs);
        var defaultDefinition = ApplyOptions(context, new CompositeDefinition("", default));
        var results = new CompositeBuilder(
            loader.Sources,
            loader.Register,
            market,
            loader.Blobs,
            defaultDefinition
        ).Build();
        var reports = CompositeSheets.Show(context, results, loader.Blobs);
        return reports.Exists(report => report.Withheld > 0) ? Tool.ExitRefused : Tool.ExitSuccess;
    }

    private static void LoadProfilesAndDefinitions(CommandContext context, StandaloneFileLoader loader)
    {
        if (context.Get(ProfilesFile) is { } profilesPath)
            AddToRegister(loader, new PortfoliosProfiled(CompositeFiles.ReadProfiles(context, profilesPath)));

        if (context.Get(DefinitionsFile) is { } definitionsPath)
        {
            var definitions = CompositeFiles.ReadDefinitions(context, definitionsPath);
            AddToRegister(
                loader,
                new CompositesDefined(definitions.ConvertAll(definition => ApplyOptions(context, definition)))
            );
        }
    }

    private static void LoadMarketData(CommandContext context, StandaloneFileLoader loader)
    {
        var benchmarks = loader
            .Register.Definitions.Select(composite => composite.Benchmark)
            .Append(context.Get(Benchmark))
            .ToList();
        if (context.Get(SeriesFile) is { } seriesPath)
            loader.LoadReferenceData(seriesPath, ReferenceKind.Benchmarks, name =>
                benchmarks.Contains(name, Names.Comparer)
            );
        if (context.Get(PricesFile) is { } pricesPath)
            loader.LoadReferenceData(pricesPath, ReferenceKind.Prices, SeriesNames.IsExchangeRate);
    }

    /// <summary><c>--method</c> overrides a definition, whereas <c>--benchmark</c> only fills a gap in it.</summary>
    private static CompositeDefinition ApplyOptions(CommandContext context, CompositeDefinition composite) =>
        composite with
        {
            Weighting = context.Get(WeightingMethod) ?? composite.Weighting,
            Benchmark = composite.Benchmark ?? context.Get(Benchmark),
        };

    private static void AddToRegister(StandaloneFileLoader loader, JournalPayload payload)
    {
        if (CompositeEntryRules.Check(loader.Register, payload, default, new InMemoryBlobStore()) is { } refusal)
            throw new RefusedException(refusal.Because);

        loader.Register = loader.Register.After(payload);
    }

    private static void WarnOfLargeFlows(CommandContext context, StandaloneFileLoader loader)
    {
        var largeFlows = loader
            .Months()
            .SelectMany(month =>
                month.Rows.Skip(1).Where(row => Math.Abs(row.Flow ?? 0) > LargeFlowWarningShare * month.OpeningValue)
            )
            .ToList();
        if (largeFlows is not [var first, ..])
            return;

        var message =
            $"There are flows over 10% of the opening value: {largeFlows.Count:N0}, "
            + $"the first at line {first.Line} ({SummarySeries.Label(first.Portfolio)}, {first.Date:O}). "
            + "They can distort returns. Use --large-flow 10% to revalue the portfolios on those dates.";
        context.Report(context.Get(InputFile), [new Finding(Severity.Warning, "large-flow", message)]);
    }
}
