namespace Mpi.Contracts;

/// <summary>A calendar quarter, the period of a submission and of a release. Written as 2025Q2.</summary>
/// <param name="Ordinal">Quarters since the first quarter of year 1.</param>
[JsonConverter(typeof(TextConverter<Quarter>))]
internal readonly record struct Quarter(int Ordinal) : IComparable<Quarter>, IWrittenAsText<Quarter>
{
    public Quarter(int year, int number)
        : this(((year - 1) * 4) + number - 1) { }

    public static string Example => "a quarter such as 2025Q2";

    public Month FirstMonth => new(Ordinal * 3);
    public Month LastMonth => FirstMonth + 2;

    public static Quarter? Read(string text)
    {
        var compact = text.Replace("-", "").Replace(" ", "");
        if (compact is not ['1' or '2', _, _, _, 'Q' or 'q', >= '1' and <= '4'])
            return null;

        return int.TryParse(compact.AsSpan(0, 4), out var year) ? new Quarter(year, compact[5] - '0') : null;
    }

    public static Quarter Max(Quarter quarter, Quarter? other) => other > quarter ? other.Value : quarter;

    public static Quarter operator +(Quarter quarter, int quarters) => new(quarter.Ordinal + quarters);

    public static Quarter operator -(Quarter quarter, int quarters) => new(quarter.Ordinal - quarters);

    public static bool operator <(Quarter left, Quarter right) => left.Ordinal < right.Ordinal;

    public static bool operator >(Quarter left, Quarter right) => left.Ordinal > right.Ordinal;

    public static bool operator <=(Quarter left, Quarter right) => left.Ordinal <= right.Ordinal;

    public static bool operator >=(Quarter left, Quarter right) => left.Ordinal >= right.Ordinal;

    /// <summary>This quarter and each one after it, up to and including <paramref name="last"/>.</summary>
    public IEnumerable<Quarter> Through(Quarter last) =>
        Enumerable.Range(Ordinal, Math.Max(0, last.Ordinal - Ordinal + 1)).Select(ordinal => new Quarter(ordinal));

    public int CompareTo(Quarter other) => Ordinal.CompareTo(other.Ordinal);

    public override string ToString() => $"{(Ordinal / 4) + 1:0000}Q{(Ordinal % 4) + 1}";
}
