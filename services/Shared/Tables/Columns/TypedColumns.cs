namespace Mpi.Tables;

/// <summary>A column of text, in which each row holds the position of its value among the distinct ones.</summary>
internal sealed class TextColumn(IReadOnlyList<string> values, SparseList<int> codesFromOne)
{
    public IReadOnlyList<string> Values => values;

    /// <summary>An index into <see cref="Values"/>, or -1 when the cell is blank.</summary>
    public int CodeOf(int row) => codesFromOne[row] - 1;
}

internal sealed class NumberColumn(SparseList<double> values, SparseList<NumberTraits> traits)
{
    /// <summary>NaN when the cell is blank or unreadable. An unreadable cell has a fault.</summary>
    public double this[int row] => IsBlank(row) ? double.NaN : values[row];

    public bool IsBlank(int row) => traits[row] == NumberTraits.Blank;

    /// <summary>The cell, its format or its heading has a % sign, and the value is already the fraction.</summary>
    public bool IsPercent(int row) => (traits[row] & NumberTraits.Percent) != 0;
}

internal sealed class DateColumn(SparseList<int> dayNumbers)
{
    public const int Unreadable = -1;

    /// <summary>Null when the cell is blank or unreadable. An unreadable cell has a fault.</summary>
    public DateOnly? this[int row] => dayNumbers[row] is > 0 and var day ? DateOnly.FromDayNumber(day) : null;

    public bool IsBlank(int row) => dayNumbers[row] == 0;
}
