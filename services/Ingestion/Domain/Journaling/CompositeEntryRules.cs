namespace Mpi.Ingestion.Domain;

/// <summary>What the journal refuses among policies, composites, profiles and objectives.</summary>
internal static class CompositeEntryRules
{
    private const string NotRetroactive = "A change is never retroactive, so give a month after";

    public static string? Fault(CompositeRegister register, JournalPayload input, Month now) =>
        input switch
        {
            PolicyDeclared { Policy: { LargeFlow: null, Method: not ReturnMethod.Daily } } =>
                "A policy must define a large flow (GIPS 32.A.17).",
            PolicyDeclared policy
                when !(policy.From > now)
                    && register.Policies.Exists(known => Names.Match(known.Composite, policy.Composite)) =>
                $"{policy.Composite} has a policy. {NotRetroactive} {now}.",
            PolicyDeclared policy => policy.Policy.Fault() ?? JournalEntryRules.Unsound([policy.Composite]),
            SourceDeclared { Source: not (Source.Reported or Source.Valuations) } =>
                "Only reported returns or valuations can feed a mandate.",
            CompositesDefined { Definitions.IsEmpty: true } or PortfoliosProfiled { Profiles.IsEmpty: true } =>
                "There is nothing to record.",
            CompositesDefined defined => defined
                .Definitions.Select(one => Fault(register, defined, one, now))
                .FirstOrDefault(fault => fault is not null),
            PortfoliosProfiled profiled => JournalEntryRules.Unsound(
                profiled
                    .Profiles.SelectMany(one =>
                        new[]
                        {
                            one.Reference ?? "",
                            one.Objective,
                            one.Style,
                            one.PortfolioManager,
                            one.Model,
                            one.Parent,
                        }
                    )
                    .OfType<string>()
            )
                ?? RewritesHistory(register, profiled)
                ?? MixesModelWithActual(register, profiled),
            ObjectiveSet { Objective: { IsMonthly: false, Series: null } } =>
                "Yield and tracking objectives need the series of a share class.",
            ObjectiveSet { Objective: var objective } => objective.Fault()
                ?? JournalEntryRules.Unsound(
                    new[] { objective.Benchmark, objective.StandIn, objective.Series }.OfType<string>()
                ),
            _ => null,
        };

    private static string? Fault(CompositeRegister register, CompositesDefined all, CompositeDefinition one, Month now)
    {
        var versions = register.Definitions.Concat(all.Definitions).ToLookup(known => known.Name, Names.Comparer);
        string?[] names =
        [
            one.Name,
            one.Benchmark,
            one.Within,
            one.Mandate,
            one.Objective,
            one.Style,
            one.PortfolioManager,
            one.Model,
        ];

        // A table may repeat the definitions that stand, beside the ones that it adds.
        var changes =
            register.Definitions.Exists(known => Names.Match(known.Name, one.Name))
            && register.Definitions.FindLast(known => Names.Match(known.Name, one.Name) && known.From == one.From)
                != one;
        return JournalEntryRules.Unsound(names.OfType<string>())
            ?? one switch
            {
                _ when changes && !(one.From > now) => $"{one.Name} is already defined. {NotRetroactive} {now}.",
                _ when all.Definitions.Count(other => Names.Match(other.Name, one.Name) && other.From == one.From)
                        > 1 => $"{one.Name} is defined twice from the same month. Delete one.",
                _ when versions[one.Name]
                        .Any(known => (known.Currency, known.Simulated) != (one.Currency, one.Simulated)) =>
                    $"{one.Name} cannot change its currency, or between simulated and actual portfolios. Define a new composite.",
                { Within: { } parent }
                    when !versions.Contains(parent)
                        || versions[parent].Any(known => known.Within is not null)
                        || Names.Match(parent, one.Name) =>
                    $"{one.Name} is within {parent}, which must be a defined composite that is within no other.",
                { MinimumSize: < 0 } or { SignificantFlow: <= 0 } =>
                    $"The minimum size and the significant flow of {one.Name} must be positive.",
                _ when one.TargetReturn?.Above >= one.TargetReturn?.UpTo
                        || one.HedgeLimit?.Above >= one.HedgeLimit?.UpTo =>
                    $"A band of {one.Name} ends before it starts.",
                _ => null,
            };
    }

    /// <summary>An undated change would move a portfolio's whole history. Only being simulated cannot have a date.</summary>
    private static string? RewritesHistory(CompositeRegister register, PortfoliosProfiled profiled)
    {
        var undated = register
            .Profiles.Where(known => known.From is null)
            .ToLookup(known => known.Reference, Names.Comparer);
        return
            profiled.Profiles.Find(one =>
                one.From is null
                && undated[one.Reference].LastOrDefault() is { } known
                && known with { Reference = one.Reference, Simulated = one.Simulated } != one
            )
                is { } changed
            ? $"{changed.Reference} has another profile. Its history stays where it is, so say under From in which month it changes."
            : null;
    }

    /// <summary>Simulated performance is never linked with actual performance (GIPS 3.A.8).</summary>
    private static string? MixesModelWithActual(CompositeRegister register, PortfoliosProfiled profiled) =>
        register
            .Profiles.Concat(profiled.Profiles)
            .GroupBy(profile => profile.Reference, Names.Comparer)
            .FirstOrDefault(versions =>
                versions.GroupBy(profile => profile.From).DistinctBy(same => same.Last().Simulated).Count() > 1
            )
            is { } mixed
            ? $"{mixed.Key} would be simulated in some months and actual in others. Give the two their own references."
            : null;
}
