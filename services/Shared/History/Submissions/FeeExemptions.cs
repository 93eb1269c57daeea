using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>The portfolios whose net return bears the fees that they paid, even under a policy with a fee schedule.</summary>
/// <remarks>
/// A bundled fee already holds the management fee, which a schedule would take twice. A fiduciary manager's scheme,
/// known by its liability benchmark, must be reported net of its actual fees.
/// </remarks>
internal sealed class FeeExemptions(SourceHistories sources, BlobStore blobs, EngineRules rules)
{
    public const string Rule = "schedule-not-applied";

    // Finding these loads the whole ledger, so it waits until a policy has a schedule.
    private readonly Lazy<HashSet<string>> bundled = new(() =>
        sources
            .Valuations.ByPortfolio(blobs)
            .Where(ledger => ledger.Rows.Any(row => row.BundledFees is not (null or 0)))
            .Select(ledger => ledger.Portfolio)
            .ToHashSet(Names.Comparer)
    );

    private readonly Lazy<HashSet<string>> schemes = new(() =>
        sources.SchemeBenchmarks(blobs).Select(row => row.Reference).ToHashSet(Names.Comparer)
    );

    /// <summary>Why the policy's schedule is not applied to the portfolio, or null if it is applied or there is none.</summary>
    public string? ReasonFor(string portfolio, ReturnPolicy policy)
    {
        if (policy.Fees is null || !rules.Has(EngineFix.FeeExemptions))
            return null;

        var kind =
            bundled.Value.Contains(portfolio) ? "pays bundled fees"
            : schemes.Value.Contains(portfolio) ? "is a fiduciary manager's scheme"
            : null;
        return kind is null
            ? null
            : $"{SummarySeries.Label(portfolio)} {kind}, so the fee schedule is not applied. Its net return bears its actual fees.";
    }

    /// <summary>Whether the same portfolios were exempt before the latest file.</summary>
    public bool AreThoseOf(SourceHistories earlier)
    {
        if (
            !rules.Has(EngineFix.FeeExemptions)
            || (earlier.Valuations, earlier.Liabilities) == (sources.Valuations, sources.Liabilities)
        )
            return true;

        var before = new FeeExemptions(earlier, blobs, rules);
        return bundled.Value.SetEquals(before.bundled.Value) && schemes.Value.SetEquals(before.schemes.Value);
    }

    /// <summary>The month's return under the policy, without its schedule if the portfolio is exempt.</summary>
    public TimeWeightedReturn Calculate(PortfolioMonth month, ReturnPolicy policy) =>
        new(month, ReasonFor(month.Portfolio, policy) is null ? policy : policy with { Fees = null });
}
