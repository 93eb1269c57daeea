namespace Mpi.Contracts;

/// <summary>
/// The methodology versions after the first, in order of adoption. A quarter uses the last adopted version that is in
/// effect for it.
/// </summary>
internal sealed record MethodologySchedule(ImmutableList<MethodologyAdopted> Adopted)
{
    public static readonly MethodologySchedule Original = new([]);

    private static readonly Methodology FirstVersion = new();

    public Methodology In(Quarter quarter) => InEffect(quarter)?.Values ?? FirstVersion;

    public int VersionIn(Quarter quarter) => InEffect(quarter)?.Version ?? 1;

    private MethodologyAdopted? InEffect(Quarter quarter) =>
        Adopted.IsEmpty ? null : Adopted.FindLast(version => version.From <= quarter);
}
