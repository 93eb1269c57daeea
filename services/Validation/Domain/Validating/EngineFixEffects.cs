using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Finds which engine fixes change a manager's returns, so that a restatement can name them.</summary>
/// <param name="revalidate">Rebuilds the manager's history under the given rules.</param>
internal sealed class EngineFixEffects(Func<EngineRules, ValidationContext> revalidate, BlobStore blobs)
{
    /// <param name="current">The history under the current rules.</param>
    /// <returns>Null if no return changes.</returns>
    public ImmutableList<EngineFix>? Find(ValidationContext current)
    {
        var allFixes = EngineRules.Current.Fixes;
        var withAll = Fingerprint(current, EngineRules.Current);
        var withNone = FingerprintWith([]);
        if (withAll == withNone)
            return null;

        return [.. allFixes.Order().Where(ChangesReturns)];

        // A fix may have an effect only together with another fix, or only without it. Each is therefore tested both
        // as the only fix applied and as the only fix removed.
        bool ChangesReturns(EngineFix fix) =>
            FingerprintWith([fix]) != withNone || FingerprintWith(allFixes.Remove(fix)) != withAll;
    }

    private string FingerprintWith(ImmutableHashSet<EngineFix> fixes)
    {
        var rules = EngineRules.Current with { Fixes = fixes };
        return Fingerprint(revalidate(rules), rules);
    }

    /// <summary>A hash of every return that could enter an index.</summary>
    private string Fingerprint(ValidationContext context, EngineRules rules)
    {
        var (sources, register) = (context.Sources, context.Register);
        var exemptions = new FeeExemptions(sources, blobs, rules);
        var calculated =
            from quarter in sources.Valuations.Pages.Keys
            from month in sources.Valuations.Months(quarter, blobs, rules)
            where sources.SourceFor(month.Mandate, quarter, register) == Source.Valuations
            let result = exemptions
                .Calculate(month, register.Composites.PolicyOf(month.Mandate.Name, month.Month))
                .Monthly
            where result.HasValue
            select $"{month.Portfolio} {month.Month} {Statistics.RoundForPublication(result.Value.Net)}";
        return Json.Hash(sources.Reported.Pages.Values.Concat(calculated).ToList());
    }
}
