using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Finds which fixes to the engine change a manager's returns, so that a restatement can name them.</summary>
/// <param name="readAgain">Gives the manager's history as it would be under the given rules.</param>
internal sealed class EngineFixEffects(Func<EngineRules, ValidationContext> readAgain, BlobStore blobs)
{
    /// <param name="current">The history under the current rules.</param>
    /// <returns>Null if no return changes.</returns>
    public ImmutableList<EngineFix>? Find(ValidationContext current)
    {
        var all = EngineRules.Current.Fixes;
        var (withAll, withNone) = (Fingerprint(current, EngineRules.Current), FingerprintWith([]));
        if (withAll == withNone)
            return null;

        // A fix may matter only beside another, or only while another is missing, so it is tried both ways.
        return
        [
            .. all.Order()
                .Where(fix => FingerprintWith([fix]) != withNone || FingerprintWith(all.Remove(fix)) != withAll),
        ];
    }

    private string FingerprintWith(ImmutableHashSet<EngineFix> fixes)
    {
        var rules = EngineRules.Current with { Fixes = fixes };
        return Fingerprint(readAgain(rules), rules);
    }

    /// <summary>A hash of every return that could enter an index.</summary>
    private string Fingerprint(ValidationContext known, EngineRules rules)
    {
        var (sources, register) = (known.Sources, known.Register);
        var exemptions = new FeeExemptions(sources, blobs, rules);
        var calculated =
            from quarter in sources.Valuations.Pages.Keys
            from month in sources.Valuations.Months(quarter, blobs, rules)
            where sources.Feeding(month.Mandate, quarter, register) == Source.Valuations
            let result = exemptions
                .Calculate(month, register.Composites.PolicyOf(month.Mandate.Name, month.Month))
                .Monthly
            where result.HasValue
            select $"{month.Portfolio} {month.Month} {Statistics.RoundForPublication(result.Value.Net)}";
        return Json.Hash(sources.Reported.Pages.Values.Concat(calculated).ToList());
    }
}
