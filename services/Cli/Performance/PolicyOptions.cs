using Mpi.Ingestion.Domain;

namespace Mpi.Cli;

/// <summary>The options that say how returns are calculated from valuations.</summary>
internal static class PolicyOptions
{
    private static readonly Option<FlowTiming> Flows = CommandSyntax.Option<FlowTiming>(
        "--flows",
        "When in its day money moves. The default is the end."
    );
    private static readonly Option<string[]> Large = CommandSyntax.Option<string[]>(
        "--large-flow",
        "Revalues at flows from this share of the opening value, or this amount: 10% or 500000."
    );

    private static readonly Option<int?> Days = CommandSyntax.Option<int?>(
        "--large-flow-days",
        "Sums the flows within this many days."
    );
    private static readonly Option<string[]> Fees = CommandSyntax.Option<string[]>(
        "--fee",
        "An annual fee that is accrued in place of those paid. Repeat it for tiers: 1%, then 0.5%@1000000."
    );

    public static IEnumerable<Option> All => [Flows, Large, Days, Fees];

    public static ReturnPolicy Read(CommandContext call, ReturnMethod method)
    {
        var thresholds = call.Get(Large)
            .Select(text =>
                text.EndsWith('%') || RateParser.Amount(Large.Name, text) < 1
                    ? new LargeFlow(Share: RateParser.Read(Large.Name, text))
                    : new LargeFlow(Amount: RateParser.Amount(Large.Name, text))
            )
            .ToList();
        if (thresholds.Count == 0 && call.Get(Days) is not null)
            throw new UsageException("Say with --large-flow what the summed flows must reach.");

        var policy = new ReturnPolicy(
            method,
            call.Get(Flows),
            thresholds.Count == 0
                ? null
                : new(thresholds.Min(large => large.Share), thresholds.Min(large => large.Amount), call.Get(Days) ?? 1),
            call.Get(Fees) is [_, ..] tiers ? [.. tiers.Select(Tier).OrderBy(tier => tier.Over)] : null
        );
        return policy.Fault() is { } fault ? throw new UsageException(fault) : policy;
    }

    private static FeeTier Tier(string text)
    {
        var parts = text.Split('@', 2);
        return new(
            RateParser.Read(Fees.Name, parts[0], ambiguousFrom: 0.05),
            parts is [_, var over] ? RateParser.Amount(Fees.Name, over) : 0
        );
    }
}
