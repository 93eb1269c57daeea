using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>Builds all of a manager's composites, month by month, from its valuations (docs/composites.md).</summary>
internal sealed class CompositeBuilder
{
    private readonly CompositeRegister register;
    private readonly CompositeMembershipRules rules;
    private readonly MarketData market;
    private readonly BlobStore blobs;
    private readonly FirmValuations valuations;

    /// <param name="undefined">
    /// If the manager has defined no composites, each mandate becomes one, with this definition as its template.
    /// </param>
    public CompositeBuilder(
        SourceHistories sources,
        CompositeRegister register,
        MarketData market,
        BlobStore blobs,
        CompositeDefinition? undefined = null
    )
    {
        this.register = register.Definitions.IsEmpty
            ? register with
            {
                Definitions = [.. DefineOnePerMandate(sources, undefined ?? new CompositeDefinition("", default))],
            }
            : register;
        this.market = market;
        this.blobs = blobs;
        rules = new CompositeMembershipRules(this.register, blobs);
        valuations = new FirmValuations(sources, blobs);
    }

    public CompositeResults Build()
    {
        var composites = register.Definitions.GroupBy(definition => definition.Name, Names.Comparer);
        var reports = composites.OrderBy(versions => versions.Key, Names.Comparer).Select(BuildReport);
        return new CompositeResults([.. reports], [.. UnassignedPortfolios()]);
    }

    private static IEnumerable<CompositeDefinition> DefineOnePerMandate(
        SourceHistories sources,
        CompositeDefinition template
    )
    {
        var mandates = sources.Valuations.TakeOns.Select(takeOn => takeOn.Mandate).Order().ToList();
        foreach (var mandate in mandates)
        {
            // Mandates that share a name are told apart by their currency.
            var isNameShared = mandates.Count(other => Names.Match(other.Name, mandate.Name)) > 1;
            yield return template with
            {
                Name = isNameShared ? $"{mandate}" : mandate.Name,
                Currency = mandate.Currency,
                Mandate = mandate.Name,
            };
        }
    }

    /// <param name="versions">Every dated definition of one composite.</param>
    private CompositeReport BuildReport(IGrouping<string, CompositeDefinition> versions)
    {
        var figures = new List<CompositeMonth>();
        var members = new List<MemberMonth>();
        var findings = new CompositeFindings();
        var latest = versions.OrderBy(definition => definition.From).Last();
        var benchmarks = versions
            .Select(definition => definition.Benchmark)
            .OfType<string>()
            .Distinct()
            .ToDictionary(name => name, market.Benchmark);
        foreach (var name in benchmarks.Keys.Where(name => benchmarks[name] is null))
            findings.Add(Severity.Warning, "no-benchmark", $"There is no benchmark series called {name}.");

        var withheldMonths = 0;
        foreach (var month in valuations.Months)
        {
            if (register.DefinitionOf(versions.Key, month) is not { } definition)
                continue;

            var calculation = new CompositeMonthCalculation(
                definition,
                month,
                register.PolicyOf(definition, month),
                valuations,
                rules,
                findings
            );
            members.AddRange(calculation.Lines);
            if (calculation.Result is not { } result)
                continue;

            if (result.HasValue)
            {
                figures.Add(result.Value with { Benchmark = BenchmarkReturn(definition.Benchmark, month) });
                continue;
            }

            withheldMonths++;
            findings.Add(Severity.Error, "month-withheld", $"{month} is withheld. {result.AbsentBecause}");
        }

        findings.Add(MembershipChanges.Of(members, valuations));
        var years = new AnnualCompositeResults(figures, members, month =>
            FirmAssetsOrWarn(month, latest.Currency, findings)
        )
            .Build()
            .ToImmutableList();
        var allFindings = findings.ToList();
        var storedMembers = blobs.Store<ImmutableList<MemberMonth>>([.. members]);
        return new CompositeReport(
            Definition: latest,
            Months: [.. figures],
            Years: years,
            Members: storedMembers,
            Problems: allFindings.ConvertAll(finding => finding.Message),
            Withheld: withheldMonths
        )
        {
            Findings = allFindings,
        };

        double? BenchmarkReturn(string? name, Month month)
        {
            if (name is null || benchmarks[name] is not { } series)
                return null;
            if (series.In(month) is null)
                findings.AddForMonth(
                    Severity.Warning,
                    "no-benchmark",
                    month,
                    $"{name} has no return, so there is no benchmark figure for any period that includes this."
                );
            return series.In(month);
        }
    }

    private double? FirmAssetsOrWarn(Month month, Currency currency, CompositeFindings findings)
    {
        var assets = FirmAssets(month, currency);
        if (assets.HasValue)
            return assets.Value;

        findings.Add(
            Severity.Warning,
            "no-firm-assets",
            $"The firm's assets at the end of {month} are unknown. {assets.AbsentBecause}"
        );
        return null;
    }

    /// <summary>
    /// The firm's total assets at a month's end. Each actual portfolio counts once, however many composites it is in
    /// (GIPS 32.A.3). Carve-outs are left out, since their parents' values include them.
    /// </summary>
    private Calculated<double> FirmAssets(Month month, Currency currency)
    {
        var unvalued = valuations
            .GapsIn(month)
            .FirstOrDefault(gap => gap.UnvaluedMonth == month && IsFirmAsset(gap.Portfolio));
        if (unvalued is not null)
            return new Absent($"{SummarySeries.Label(unvalued.Portfolio)} has no valuation then.");

        var total = 0.0;
        var valued = valuations
            .In(month)
            .Where(portfolioMonth => IsFirmAsset(portfolioMonth.Portfolio) && portfolioMonth.ClosingValue > 0);
        foreach (var inCurrency in valued.GroupBy(portfolioMonth => portfolioMonth.Mandate.Currency))
        {
            var rate = market.ExchangeRate(inCurrency.Key, currency, month.LastDay);
            if (!rate.HasValue)
                return rate;
            total += rate.Value * inCurrency.Sum(portfolioMonth => portfolioMonth.ClosingValue!.Value);
        }

        return total;

        bool IsFirmAsset(string portfolio) =>
            rules.ProfileOf(portfolio, month) is { Simulated: false, CarveOut: false };
    }

    /// <summary>
    /// The discretionary, fee-paying portfolios that meet no composite's definition, in the latest month for which any
    /// portfolio has both an opening and a closing value.
    /// </summary>
    private IEnumerable<string> UnassignedPortfolios()
    {
        var latest = valuations.Months.Reverse().Select(ManagedIn).FirstOrDefault(managed => managed.Count > 0) ?? [];
        return latest
            .Where(candidate => NeedsComposite(candidate) && !MeetsAnyDefinition(candidate))
            .Select(candidate => SummarySeries.Label(candidate.Portfolio));

        List<PortfolioMonth> ManagedIn(Month month) =>
            [.. valuations.In(month).Where(candidate => candidate is { OpeningValue: > 0, ClosingValue: > 0 })];

        bool NeedsComposite(PortfolioMonth candidate) =>
            rules.ProfileOf(candidate.Portfolio, candidate.Month)
                is { Discretionary: true, FeePaying: true, Simulated: false, CarveOut: false };

        bool MeetsAnyDefinition(PortfolioMonth candidate) =>
            register.Definitions.Exists(composite =>
                register.DefinitionOf(composite.Name, candidate.Month) == composite
                && rules.MeetsDefinition(composite, candidate.Portfolio, candidate.Mandate, candidate.Month)
            );
    }
}
