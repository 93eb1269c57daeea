using Mpi.Calculations;

namespace Mpi.Composites;

/// <summary>Builds all of a manager's composites, month by month, from its valuations.</summary>
internal sealed class Construction
{
    private static readonly Month RatiosRequiredFrom = new(2020, 1);

    private readonly CompositeRegister register;
    private readonly Rules rules;
    private readonly Market market;
    private readonly Blobs blobs;
    private readonly ILookup<Month, PortfolioMonth> months;
    private readonly ILookup<string, SchemeBenchmark> liabilities;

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
        months = sources.Valuations.Pages.Keys.SelectMany(quarter => WithoutSummaries([.. sources.Valuations.Months(quarter, blobs)]))
            .ToLookup(month => month.Month);
        liabilities = sources.SchemeBenchmarks(blobs).ToLookup(row => row.Reference, Names.Comparer);
    }

    public CompositeBook Build()
    {
        var composites = register.Definitions.GroupBy(definition => definition.Name, Names.Comparer);
        return new([.. composites.OrderBy(versions => versions.Key, Names.Comparer).Select(Build)], [.. Unassigned()]);
    }

    /// <summary>Rows with no reference beside a mandate's portfolios are their total, and would count each of them twice.</summary>
    private static IEnumerable<PortfolioMonth> WithoutSummaries(List<PortfolioMonth> all)
    {
        var itemised = all.Where(one => !SummarySeries.Is(one.Portfolio)).Select(one => (one.Mandate, one.Month)).ToHashSet();
        return all.Where(one => !SummarySeries.Is(one.Portfolio) || !itemised.Contains((one.Mandate, one.Month)));
    }

    private CompositeReport Build(IGrouping<string, CompositeDefinition> versions)
    {
        var (figures, members, problems) = (new List<CompositeMonth>(), new List<MemberMonth>(), new List<string>());
        var latest = versions.OrderBy(definition => definition.From).Last();
        var benchmarks =
            versions.Select(definition => definition.Benchmark).OfType<string>().Distinct().ToDictionary(name => name, market.Benchmark);
        problems.AddRange(
            benchmarks.Where(named => named.Value is null).Select(named => $"There is no benchmark series called {named.Key}."));

        var withheld = 0;
        foreach (var month in months.Select(month => month.Key).Order())
        {
            var known = problems.Count;
            if (register.DefinitionOf(versions.Key, month) is { } definition
                && BuildMonth(definition, month, members, problems) is { } figure)
                figures.Add(figure with { Benchmark = definition.Benchmark is { } name ? benchmarks[name]?.Window(month, 1)?[0] : null });
            withheld += problems.Count > known ? 1 : 0;
        }

        var years = new Years(figures, members, month => FirmAssets(month, latest.Currency, problems)).Build();
        return new CompositeReport(
            latest, [.. figures], [.. years], blobs.Store<ImmutableList<MemberMonth>>([.. members]), [.. problems.Distinct()], withheld);
    }

    /// <remarks>A member that cannot be measured withholds the month. Leaving it out would let a manager choose its members.</remarks>
    private CompositeMonth? BuildMonth(CompositeDefinition composite, Month month, List<MemberMonth> breakdown, List<string> problems)
    {
        var policy = register.PolicyOf(composite, month);
        var candidates = months[month].Where(candidate => rules.Defines(composite, candidate))
            .Select(candidate => new MonthReturn(candidate, policy))
            .Where(result => !result.SubPeriods.IsEmpty || result.Obstacles.Count > 0).ToLookup(result => rules.Bars(composite, result));
        breakdown.AddRange(from barred in candidates
                           where barred.Key is not null
                           from result in barred
                           select Line(result) with { LeftOutBecause = barred.Key });

        List<MonthReturn> members = [.. candidates[null]];
        List<string> faults = [.. members.SelectMany(Obstacles)];
        var whole = composite.Weighting == Weighting.Aggregate && members.Count > 0 && faults.Count == 0
            ? Weights.Aggregate(members, policy)
            : null;
        faults.AddRange(whole is null ? [] : Obstacles(whole).Select(fault => $"{fault} It is valued only when all its members are."));
        faults.AddRange(from member in members
                        where composite.Weighting == Weighting.Relative && BenchmarkOf(member) is null
                        select $"{member.Of.Portfolio} has no liability return. Send it.");
        if (faults.Count == 0 && members.Count > 0 && !Weights.AreSound(members, composite.Weighting))
            faults.Add("The members had no capital on average. Use another weighting.");

        problems.AddRange(faults.Select(fault => $"{month} is withheld. {fault}"));
        if (members.Count == 0 || faults.Count > 0)
            return null;

        var total = members.Sum(member => Weights.Of(member, composite.Weighting));
        var lines = members.ConvertAll(member =>
            WithRelative(Line(member), composite, BenchmarkOf(member)) with { Weight = Weights.Of(member, composite.Weighting) / total });
        breakdown.AddRange(lines);
        return new CompositeMonth(
            month,
            whole?.Net ?? Weights.Mean(members, composite.Weighting, member => member.Net!.Value),
            whole?.Gross ?? Weights.Mean(members, composite.Weighting, member => member.Gross!.Value),
            members.Count,
            lines.Sum(line => line.Closing))
        {
            Relative = lines[0].Relative is null ? null : Statistics.Mean(lines.Select(line => line.Relative!.Value)),

            // A scheme with no hedge ratio may hedge everything, so its two benchmarks are one.
            HedgeAdjusted = lines.TrueForAll(line => line.HedgeAdjusted is null) ? null
                : Statistics.Mean(lines.Select(line => line.HedgeAdjusted ?? line.Relative!.Value)),
        };
    }

    private static IEnumerable<string> Obstacles(MonthReturn result) => result.Obstacles.Select(obstacle =>
        $"On {obstacle.Row.Date:d MMMM yyyy}, {SummarySeries.Label(obstacle.Row.Portfolio)} {obstacle.Message}");

    private static MemberMonth Line(MonthReturn result) =>
        new(result.Of.Month, SummarySeries.Label(result.Of.Portfolio), result.Of.OpeningValue ?? 0, result.Of.Rows[^1].Value ?? 0)
        {
            Net = result.IsFull ? result.Net : null,
            Gross = result.IsFull ? result.Gross : null,
        };

    private static MemberMonth WithRelative(MemberMonth line, CompositeDefinition composite, SchemeBenchmark? scheme)
    {
        return composite.Weighting != Weighting.Relative ? line : line with
        {
            Relative = Against(scheme!.Liability),
            HedgeAdjusted = Against((scheme.HedgeRatio * scheme.Liability) + ((1 - scheme.HedgeRatio) * scheme.Cash)),
        };

        double? Against(double? benchmark) => composite.SubtractsBefore2020 && line.Month < RatiosRequiredFrom
            ? line.Net - benchmark
            : ((1 + line.Net) / (1 + benchmark)) - 1;
    }

    private SchemeBenchmark? BenchmarkOf(MonthReturn member) =>
        liabilities[member.Of.Portfolio].FirstOrDefault(row => row.Month == member.Of.Month);

    /// <summary>
    /// Every actual portfolio once, whichever composites it is in (GIPS 32.A.3). A carve-out is in its parent's value already.
    /// </summary>
    private double? FirmAssets(Month month, Currency currency, List<string> problems)
    {
        var total = 0.0;
        foreach (var held in months[month].Where(one => rules.ProfileOf(one.Portfolio, month) is { Simulated: false, CarveOut: false })
            .GroupBy(one => one.Mandate.Currency))
        {
            if (market.ExchangeRate(held.Key, currency, month.LastDay) is not { } rate)
            {
                problems.Add(
                    $"The firm's assets need the price series {held.Key}{currency} or {currency}{held.Key} for the end of {month}.");
                return null;
            }

            total += rate * held.Sum(one => one.ClosingValue ?? 0);
        }

        return total;
    }

    private IEnumerable<string> Unassigned()
    {
        var latest = months.OrderByDescending(month => month.Key)
            .Select(month => month.Where(one => one is { OpeningValue: > 0, ClosingValue: > 0 }).ToList())
            .FirstOrDefault(managed => managed.Count > 0) ?? [];
        return from one in latest
               let profile = rules.ProfileOf(one.Portfolio, one.Month)
               where profile is { Discretionary: true, FeePaying: true, Simulated: false, CarveOut: false }
               where !register.Definitions.Exists(composite =>
                   register.DefinitionOf(composite.Name, one.Month) == composite && rules.Defines(composite, one))
               select SummarySeries.Label(one.Portfolio);
    }
}
