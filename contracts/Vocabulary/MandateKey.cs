namespace Mpi.Contracts;

/// <summary>One of a manager's mandates. Names match without regard to case.</summary>
internal sealed record MandateKey(string Name, Currency Currency) : IComparable<MandateKey>
{
    public bool Equals(MandateKey? other) =>
        ReferenceEquals(this, other) || (Currency == other?.Currency && Names.Comparer.Equals(Name, other.Name));

    public override int GetHashCode() => HashCode.Combine(Currency, Names.Comparer.GetHashCode(Name));

    public int CompareTo(MandateKey? other) =>
        Names.Comparer.Compare(Name, other?.Name) is not 0 and var order ? order : Currency.CompareTo(other!.Currency);

    public override string ToString() => $"{Name} ({Currency})";
}
