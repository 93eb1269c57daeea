using Mpi.Ingestion.Domain;

namespace Mpi.Cli;

/// <summary>The options that make up a <see cref="ReturnPolicy"/> (docs/returns.md, "Valuations").</summary>
internal static class PolicyOptions
{
    private static readonly Option<FlowTiming> Flows = CommandSyntax.Option<FlowTiming>(
        "--flows",
        "Whether cash flows happen at the start or the end of their day. The default is end."
    );
    private static readonly Option<string[]> LargeFlows = CommandSyntax.Option<string[]>(
        "--large-flow",
        "Revalues the portfolio at flows of at least this size: "
            + "a share of the opening value (10%) or an amount (500000)."
    );

    private static readonly Option<int?> LargeFlowDays = CommandSyntax.Option<int?>(
        "--large-flow-days",
        "Adds up the flows within this many days before comparing them with --large-flow."
    );
    private static readonly Option<string[]> Fees = CommandSyntax.Option<string[]>(
        "--fee",
        "An annual fee to accrue instead of the fees actually paid. Repeat it for tiers: --fee 1% --fee 0.5%@1000000."
    );

    public static IEnumerable<Option> All => [Flows, LargeFlows, LargeFlowDays, Fees];

    public static ReturnPolicy Read(CommandContext context, ReturnMethod method)
    {
        var largeFlow = ReadLargeFlow(context);
        ImmutableList<FeeTier>? fees = context.Get(Fees) is [_, ..] tiers
            ? [.. tiers.Select(ParseFeeTier).OrderBy(tier => tier.Over)]
            : null;
        var policy = new ReturnPolicy(method, context.Get(Flows), largeFlow, fees);
        return policy.Check() is { } refusal ? throw new UsageException(refusal.Because) : policy;
    }

    /// <summary>Combines repeated <c>--large-flow</c> options into the lowest share and the lowest amount.</summary>
    private static LargeFlow? ReadLargeFlow(CommandContext context)
    {
        var thresholds = context.Get(LargeFlows).Select(ParseThreshold).ToList();
        var days = context.Get(LargeFlowDays);
        if (thresholds.Count == 0)
            return days is null
                ? null
                : throw new UsageException("--large-flow-days needs a threshold. Give one with --large-flow.");

        return new LargeFlow(
            Share: thresholds.Min(threshold => threshold.Share),
            Amount: thresholds.Min(threshold => threshold.Amount),
            Days: days ?? 1
        );
    }

    private static LargeFlow ParseThreshold(string text)
    {
        var isShare = text.EndsWith('%') || RateParser.ParseNumber(LargeFlows.Name, text) < 1;
        return isShare
            ? new LargeFlow(Share: RateParser.ParseRate(LargeFlows.Name, text))
            : new LargeFlow(Amount: RateParser.ParseNumber(LargeFlows.Name, text));
    }

    /// <summary>Parses RATE, or RATE@AMOUNT for a rate on the part of the value above that amount.</summary>
    private static FeeTier ParseFeeTier(string text)
    {
        var parts = text.Split('@', 2);
        var rate = RateParser.ParseRate(Fees.Name, parts[0], ambiguousFrom: 0.05);
        var over = parts is [_, var amount] ? RateParser.ParseNumber(Fees.Name, amount) : 0;
        return new FeeTier(rate, over);
    }
}
