namespace Mpi.Contracts;

/// <summary>Identifies one of a manager's mandates by name and currency. Names are compared ignoring case.</summary>
internal sealed record MandateKey(string Name, Currency Currency) : IComparable<MandateKey>
{
    public bool Equals(MandateKey? other) =>
        ReferenceEquals(this, other) || (Currency == other?.Currency && Names.Comparer.Equals(Name, other.Name));

    public override int GetHashCode() => HashCode.Combine(Currency, Names.Comparer.GetHashCode(Name));

    public int CompareTo(MandateKey? other)
    {
        var byName = Names.Comparer.Compare(Name, other?.Name);
        return byName != 0 ? byName : Currency.CompareTo(other!.Currency);
    }

    public override string ToString() => $"{Name} ({Currency})";
}
