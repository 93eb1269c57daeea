using Mpi.History;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>
/// The rules for journal entries about return policies, composites, portfolio profiles and objectives.
/// </summary>
internal static class CompositeEntryRules
{
    private const string NotRetroactive = "A change is never retroactive, so give a month after";

    /// <summary>Returns the reason why the payload cannot be recorded, or null if it can.</summary>
    public static Refusal? Check(CompositeRegister register, JournalPayload input, Month now, BlobStore blobs) =>
        input switch
        {
            PolicyDeclared { Policy: { LargeFlow: null, Method: not ReturnMethod.Daily } } =>
                "A policy must define a large flow (GIPS 32.A.17).",
            PolicyDeclared policy
                when !(policy.From > now)
                    && register.Policies.Exists(known => Names.Match(known.Composite, policy.Composite)) =>
                $"{policy.Composite} has a policy. {NotRetroactive} {now}.",
            PolicyDeclared policy => policy.Policy.Check() ?? JournalEntryRules.CheckNames([policy.Composite]),
            SourceDeclared { Source: not (Source.Reported or Source.Valuations) } =>
                "Only reported returns or valuations can feed a mandate.",
            CompositesDefined { Definitions.IsEmpty: true }
            or PortfoliosProfiled { Profiles.IsEmpty: true, Table: null } => "There is nothing to record.",
            CompositesDefined defined => defined
                .Definitions.Select(definition => CheckDefinition(register, defined, definition, now))
                .FirstOrDefault(fault => fault is not null),
            PortfoliosProfiled profiled => CheckProfiles(register.AllProfiles(blobs), profiled.AllProfiles(blobs)),
            ObjectiveSet { Objective: { IsMonthly: false, Series: null } } =>
                "Yield and tracking objectives need the series of a share class.",
            ObjectiveSet { Objective: var objective } => objective.Check()
                ?? JournalEntryRules.CheckNames(
                    new[] { objective.Benchmark, objective.StandIn, objective.Series }.OfType<string>()
                ),
            _ => null,
        };

    private static Refusal? CheckProfiles(ImmutableList<Profile> recorded, ImmutableList<Profile> added) =>
        JournalEntryRules.CheckNames(added.SelectMany(NamesIn))
        ?? CheckChangesAreDated(recorded, added)
        ?? CheckSimulatedAndActualStayApart(recorded, added);

    private static IEnumerable<string> NamesIn(Profile profile)
    {
        string?[] names =
        [
            profile.Reference ?? "",
            profile.Objective,
            profile.Style,
            profile.PortfolioManager,
            profile.Model,
            profile.Parent,
        ];
        return names.OfType<string>();
    }

    private static IEnumerable<string> NamesIn(CompositeDefinition definition)
    {
        string?[] names =
        [
            definition.Name,
            definition.Benchmark,
            definition.Within,
            definition.Mandate,
            definition.Objective,
            definition.Style,
            definition.PortfolioManager,
            definition.Model,
        ];
        return names.OfType<string>();
    }

    private static Refusal? CheckDefinition(
        CompositeRegister register,
        CompositesDefined proposed,
        CompositeDefinition definition,
        Month now
    )
    {
        var name = definition.Name;
        var versionsByName = register
            .Definitions.Concat(proposed.Definitions)
            .ToLookup(known => known.Name, Names.Comparer);

        // A table may repeat existing definitions beside the ones that it adds. An exact repeat is not a change.
        var changesExisting =
            register.Definitions.Exists(known => Names.Match(known.Name, name))
            && register.Definitions.FindLast(HasSameNameAndStart) != definition;

        if (JournalEntryRules.CheckNames(NamesIn(definition)) is { } invalidName)
            return invalidName;
        if (changesExisting && !(definition.From > now))
            return $"{name} is already defined. {NotRetroactive} {now}.";
        if (proposed.Definitions.Count(HasSameNameAndStart) > 1)
            return $"{name} is defined twice from the same month. Delete one.";
        if (
            versionsByName[name]
                .Any(known => (known.Currency, known.Simulated) != (definition.Currency, definition.Simulated))
        )
            return $"{name} cannot change its currency, or between simulated and actual portfolios. Define a new composite.";
        if (definition.Within is { } parent && !CanBeParent(parent))
            return $"{name} is within {parent}, which must be a defined composite that is within no other.";
        if (definition is { MinimumSize: < 0 } or { SignificantFlow: <= 0 })
            return $"The minimum size and the significant flow of {name} must be positive.";
        if (IsEmpty(definition.TargetReturn) || IsEmpty(definition.HedgeLimit))
            return $"A band of {name} ends before it starts.";

        return null;

        bool HasSameNameAndStart(CompositeDefinition other) =>
            Names.Match(other.Name, name) && other.From == definition.From;

        bool CanBeParent(string candidate) =>
            versionsByName.Contains(candidate)
            && versionsByName[candidate].All(known => known.Within is null)
            && !Names.Match(candidate, name);

        static bool IsEmpty(Band? band) => band?.Above >= band?.UpTo;
    }

    /// <summary>
    /// A change to a profile needs a start month, because an undated change would apply to the portfolio's whole
    /// history. The exception is whether the portfolio is simulated, which cannot have a date.
    /// </summary>
    private static Refusal? CheckChangesAreDated(ImmutableList<Profile> recorded, ImmutableList<Profile> added)
    {
        var undated = recorded.Where(known => known.From is null).ToLookup(known => known.Reference, Names.Comparer);
        var changed = added.Find(profile =>
            profile.From is null
            && undated[profile.Reference].LastOrDefault() is { } known
            && known with { Reference = profile.Reference, Simulated = profile.Simulated } != profile
        );

        return changed is null
            ? null
            : $"{changed.Reference} has another profile. Its history stays where it is, so say under From in which month it changes.";
    }

    /// <summary>Simulated performance is never linked with actual performance (GIPS 3.A.8).</summary>
    private static Refusal? CheckSimulatedAndActualStayApart(
        ImmutableList<Profile> recorded,
        ImmutableList<Profile> added
    )
    {
        var portfolios = recorded.Concat(added).GroupBy(profile => profile.Reference, Names.Comparer);
        return portfolios.FirstOrDefault(IsMixed) is { } mixed
            ? $"{mixed.Key} would be simulated in some months and actual in others. Give the two their own references."
            : null;

        // Among profiles with the same start month, the last one replaces the others.
        static bool IsMixed(IEnumerable<Profile> versions) =>
            versions.GroupBy(profile => profile.From).DistinctBy(sameStart => sameStart.Last().Simulated).Count() > 1;
    }
}
