namespace Mpi.Contracts;

/// <summary>Recorded once for the platform and once for each manager, so that it has a place in every manager's order.</summary>
internal sealed record MethodologyAdopted(int Version, Quarter From, Methodology Values) : Input
{
    public override string Describe() => $"Adopted methodology version {Version} from {From}";
}

internal sealed record DraftRejected(string Draft) : Input
{
    public override string Describe() => $"Rejected draft {Draft}";
}

internal sealed record FourEyesSet(bool Required) : Input
{
    public override string Describe() => $"Switched the four-eyes rule {(Required ? "on" : "off")}";
}
