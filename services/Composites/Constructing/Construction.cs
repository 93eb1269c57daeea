using Mpi.Calculations;

namespace Mpi.Composites;

/// <summary>Builds all of a manager's composites, month by month, from its valuations.</summary>
internal sealed class Construction
{
    private readonly CompositeRegister register;
    private readonly Rules rules;
    private readonly Market market;
    private readonly Blobs blobs;
    private readonly FirmValuations valuations;

    /// <param name="undefined">The rules that each mandate's composite has, when the manager has defined none.</param>
    public Construction(Sources sources, CompositeRegister register, Market market, Blobs blobs, CompositeDefinition? undefined = null)
    {
        var mandates = sources.Valuations.TakeOns.Select(takeOn => takeOn.Mandate).Order().ToList();
        this.register = !register.Definitions.IsEmpty ? register : register with
        {
            Definitions = [.. mandates.Select(mandate => (undefined ?? new CompositeDefinition("", default)) with
            {
                Name = mandates.Count(other => Names.Match(other.Name, mandate.Name)) > 1 ? $"{mandate}" : mandate.Name,
                Currency = mandate.Currency,
                Mandate = mandate.Name,
            })],
        };
        (rules, this.market, this.blobs) = (new Rules(this.register), market, blobs);
        valuations = new FirmValuations(sources, blobs);
    }

    public CompositeBook Build()
    {
        var composites = register.Definitions.GroupBy(definition => definition.Name, Names.Comparer);
        return new([.. composites.OrderBy(versions => versions.Key, Names.Comparer).Select(Build)], [.. Unassigned()]);
    }

    private CompositeReport Build(IGrouping<string, CompositeDefinition> versions)
    {
        var (figures, members, findings) = (new List<CompositeMonth>(), new List<MemberMonth>(), new CompositeFindings());
        var latest = versions.OrderBy(definition => definition.From).Last();
        var benchmarks = versions.Select(definition => definition.Benchmark).OfType<string>().Distinct()
            .ToDictionary(name => name, market.Benchmark);
        foreach (var name in benchmarks.Keys.Where(name => benchmarks[name] is null))
            findings.Add(Severity.Warning, "no-benchmark", $"There is no benchmark series called {name}.");

        var withheld = 0;
        foreach (var month in valuations.Months)
        {
            if (register.DefinitionOf(versions.Key, month) is not { } definition)
                continue;

            var calculation = new CompositeMonthCalculation(definition, month, register.PolicyOf(definition, month), valuations, rules, findings);
            members.AddRange(calculation.Lines);
            if (calculation.Result is not { } result)
                continue;

            if (result.HasValue)
            {
                figures.Add(result.Value with { Benchmark = BenchmarkReturn(definition.Benchmark, month) });
                continue;
            }

            withheld++;
            findings.Add(Severity.Error, "month-withheld", $"{month} is withheld. {result.AbsentBecause}");
        }

        findings.Add(MembershipChanges.Of(members, valuations));
        var years = new Years(figures, members, month => FirmAssets(month, latest.Currency, findings)).Build().ToImmutableList();
        var all = findings.ToList();
        var storedMembers = blobs.Store<ImmutableList<MemberMonth>>([.. members]);
        return new CompositeReport(latest, [.. figures], years, storedMembers, all.ConvertAll(finding => finding.Message), withheld)
        {
            Findings = all,
        };

        double? BenchmarkReturn(string? name, Month month)
        {
            if (name is null || benchmarks[name] is not { } series)
                return null;
            if (series.In(month) is null)
                findings.AddForMonth(Severity.Warning, "no-benchmark", month, $"{name} has no return, so no benchmark figure covers this.");
            return series.In(month);
        }
    }

    private double? FirmAssets(Month month, Currency currency, CompositeFindings findings)
    {
        var assets = FirmAssets(month, currency);
        if (assets.HasValue)
            return assets.Value;

        findings.Add(Severity.Warning, "no-firm-assets", $"The firm's assets at the end of {month} are unknown. {assets.AbsentBecause}");
        return null;
    }

    /// <summary>
    /// Every actual portfolio once, whichever composites it is in (GIPS 32.A.3). A carve-out is in its parent's value already.
    /// </summary>
    private Calculated<double> FirmAssets(Month month, Currency currency)
    {
        if (valuations.GapsIn(month).FirstOrDefault(gap => gap.Unvalued == month && Counts(gap.Portfolio)) is { } unvalued)
            return new Absent($"{SummarySeries.Label(unvalued.Portfolio)} has no valuation then.");

        var total = 0.0;
        var valued = valuations.In(month).Where(one => Counts(one.Portfolio) && one.ClosingValue > 0);
        foreach (var held in valued.GroupBy(one => one.Mandate.Currency))
        {
            var rate = market.ExchangeRate(held.Key, currency, month.LastDay);
            if (!rate.HasValue)
                return rate;
            total += rate.Value * held.Sum(one => one.ClosingValue!.Value);
        }

        return total;

        bool Counts(string portfolio) => rules.ProfileOf(portfolio, month) is { Simulated: false, CarveOut: false };
    }

    private IEnumerable<string> Unassigned()
    {
        var latest = valuations.Months.Reverse()
            .Select(month => valuations.In(month).Where(one => one is { OpeningValue: > 0, ClosingValue: > 0 }).ToList())
            .FirstOrDefault(managed => managed.Count > 0) ?? [];
        return from one in latest
               let profile = rules.ProfileOf(one.Portfolio, one.Month)
               where profile is { Discretionary: true, FeePaying: true, Simulated: false, CarveOut: false }
               where !register.Definitions.Exists(composite =>
                   register.DefinitionOf(composite.Name, one.Month) == composite
                   && rules.Defines(composite, one.Portfolio, one.Mandate, one.Month))
               select SummarySeries.Label(one.Portfolio);
    }
}
