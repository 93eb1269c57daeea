namespace Mpi.Contracts;

/// <summary>
/// The methodology versions after the first, in order of adoption. A quarter uses the last adopted version that is in
/// effect for it.
/// </summary>
internal sealed record MethodologySchedule(ImmutableList<MethodologyAdopted> Adopted)
{
    public static readonly MethodologySchedule Original = new([]);

    private static readonly Methodology FirstVersion = new();

    /// <summary>The number that the next version must have. Version 1 is not among the adopted versions.</summary>
    [JsonIgnore]
    public int NextVersion => (Adopted.LastOrDefault()?.Version ?? 1) + 1;

    /// <summary>Whether the latest version turns on every protection against steering, at any level.</summary>
    [JsonIgnore]
    public bool HasProtections =>
        Adopted.LastOrDefault()?.Values
            is { NewMandatesWait: true, ManagerWeightCap: < 1, FreezeQuarters: not null, ChecksHoldApproval: true };

    public Methodology In(Quarter quarter) => InEffect(quarter)?.Values ?? FirstVersion;

    public int VersionIn(Quarter quarter) => InEffect(quarter)?.Version ?? 1;

    private MethodologyAdopted? InEffect(Quarter quarter) =>
        Adopted.IsEmpty ? null : Adopted.FindLast(version => version.From <= quarter);
}
