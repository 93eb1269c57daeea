namespace Mpi.Storage;

/// <summary>The calculation rules of one version of the engine.</summary>
/// <remarks>
/// Each journal entry is processed under the rules of the engine that recorded it. A replay therefore reproduces an
/// old release exactly, and a fix reaches published figures only through a later entry, such as a recalculation.
/// </remarks>
internal sealed record EngineRules(string Version, ImmutableHashSet<EngineFix> Fixes)
{
    public static readonly EngineRules Version1 = new("1.0.0", []);

    public static readonly EngineRules Current = new(Engine.Version, [.. Enum.GetValues<EngineFix>()]);

    public bool IsVersion1 => Version == Version1.Version;

    public static EngineRules Of(JournalEntry entry) => entry.Engine is null ? Version1 : Current;

    public static string Describe(EngineFix fix) =>
        "Engine 1.1.0: "
        + fix switch
        {
            EngineFix.EqualAmounts => "equal flows or fees on one day are added, and no longer counted once.",
            EngineFix.ExactAmounts => "amounts are added in decimal, and less than half a penny counts as nothing.",
            EngineFix.Pence => "amounts in GBp or GBX are pence, and no longer pounds.",
            EngineFix.MonthClose => "a valuation one weekday before a month's end, or before a flow, is now used.",
            EngineFix.AccruedFees => "the Accrued Fees column now lowers the net value.",
            EngineFix.FeeExemptions =>
                "a fee schedule no longer applies to bundled-fee portfolios or fiduciary schemes.",
            EngineFix.ClosingFee => "a last fee that empties an account closes it, and is no total loss.",
            EngineFix.MissingMarkers => "-99.99 and -999 mark a missing return, and are no longer read as losses.",
            _ => throw new ArgumentOutOfRangeException(nameof(fix)),
        };

    public bool Has(EngineFix fix) => Fixes.Contains(fix);
}
