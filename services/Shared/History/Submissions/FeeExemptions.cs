using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Finds the portfolios whose net return uses the fees actually paid, even when the policy has a fee schedule.
/// </summary>
/// <remarks>
/// There are two cases. A bundled fee already includes the management fee, so a schedule would deduct it twice. A
/// fiduciary manager's scheme, recognised by its liability benchmark, must be reported net of its actual fees.
/// </remarks>
internal sealed class FeeExemptions(SourceHistories sources, BlobStore blobs, EngineRules rules)
{
    public const string Rule = "schedule-not-applied";

    // Lazy, because finding these loads the whole valuation history. It is needed only if a policy has a schedule.
    private readonly Lazy<HashSet<string>> bundled = new(() =>
        sources
            .Valuations.ByPortfolio(blobs)
            .Where(valuations => valuations.Rows.Any(row => row.BundledFees is not (null or 0)))
            .Select(valuations => valuations.Portfolio)
            .ToHashSet(Names.Comparer)
    );

    private readonly Lazy<HashSet<string>> schemes = new(() =>
        sources.SchemeBenchmarks(blobs).Select(row => row.Reference).ToHashSet(Names.Comparer)
    );

    /// <summary>
    /// Why the policy's schedule is not applied to the portfolio, or null if it is applied or there is none.
    /// </summary>
    public string? ReasonFor(string portfolio, ReturnPolicy policy)
    {
        if (policy.Fees is null || !rules.Has(EngineFix.FeeExemptions))
            return null;

        if (bundled.Value.Contains(portfolio))
            return Explain("pays bundled fees");
        if (schemes.Value.Contains(portfolio))
            return Explain("is a fiduciary manager's scheme");
        return null;

        string Explain(string reason) =>
            $"{SummarySeries.Label(portfolio)} {reason}, so the fee schedule is not applied. "
            + "Its net return is calculated after its actual fees.";
    }

    /// <summary>Whether the same portfolios were exempt before the latest file.</summary>
    public bool AreUnchangedSince(SourceHistories earlier)
    {
        if (!rules.Has(EngineFix.FeeExemptions))
            return true;
        if (earlier.Valuations == sources.Valuations && earlier.Liabilities == sources.Liabilities)
            return true;

        var before = new FeeExemptions(earlier, blobs, rules);
        return bundled.Value.SetEquals(before.bundled.Value) && schemes.Value.SetEquals(before.schemes.Value);
    }

    /// <summary>The month's return under the policy, without its schedule if the portfolio is exempt.</summary>
    public TimeWeightedReturn Calculate(PortfolioMonth month, ReturnPolicy policy) =>
        new(month, ReasonFor(month.Portfolio, policy) is null ? policy : policy with { Fees = null });
}
