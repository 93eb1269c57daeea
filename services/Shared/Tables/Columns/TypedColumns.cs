namespace Mpi.Tables;

/// <summary>A column in which each row holds the position of its value among a few.</summary>
internal abstract class CodedColumn<T>(IReadOnlyList<T> values, ArraySegment<int> codesFromOne)
{
    public IReadOnlyList<T> Values => values;

    /// <summary>For each row, one more than <see cref="CodeOf"/>.</summary>
    public ReadOnlySpan<int> CodesFromOne => codesFromOne;

    public bool HasBlanks => CodesFromOne.Contains(0);

    /// <summary>An index into <see cref="Values"/>, or -1 when the cell is blank.</summary>
    public int CodeOf(int row) => codesFromOne[row] - 1;

    public bool IsBlank(int row) => codesFromOne[row] == 0;

    /// <summary>How many rows have each of the values.</summary>
    public int[] Uses()
    {
        var uses = new int[values.Count + 1];
        foreach (var code in CodesFromOne)
            uses[code]++;
        return uses[1..];
    }
}

/// <summary>Its values are distinct.</summary>
internal sealed class TextColumn(IReadOnlyList<string> values, ArraySegment<int> codesFromOne) : CodedColumn<string>(values, codesFromOne);

/// <summary>It has a value for each spelling, which is null if that is unreadable. An unreadable cell has a fault.</summary>
internal sealed class DateColumn(IReadOnlyList<DateOnly?> values, ArraySegment<int> codesFromOne)
    : CodedColumn<DateOnly?>(values, codesFromOne)
{
    /// <summary>Null when the cell is blank or unreadable.</summary>
    public DateOnly? this[int row] => CodeOf(row) is >= 0 and var code ? Values[code] : null;
}

internal sealed class NumberColumn(ArraySegment<double> values, ArraySegment<byte> traits, bool hasPercents)
{
    /// <summary>NaN where the cell is blank or unreadable. An unreadable cell has a fault.</summary>
    public ReadOnlySpan<double> Values => values;

    public bool HasBlanks => traits.AsSpan().Contains((byte)NumberTraits.Blank);

    public bool HasPercents => hasPercents;

    /// <inheritdoc cref="Values"/>
    public double this[int row] => values[row];

    public bool IsBlank(int row) => traits[row] == (byte)NumberTraits.Blank;

    /// <summary>The cell, its format or its heading has a % sign, and the value is already the fraction.</summary>
    public bool IsPercent(int row) => (traits[row] & (byte)NumberTraits.Percent) != 0;
}
