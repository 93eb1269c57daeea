namespace Mpi.FileReading;

/// <summary>A column of a table that has been read.</summary>
internal abstract class TypedColumn
{
    /// <summary>A copy with only the given rows.</summary>
    public abstract TypedColumn SelectRows(int[] rows);
}

/// <summary>
/// A dictionary-encoded column: each row holds a code that refers to an entry in <see cref="Values"/>.
/// </summary>
internal abstract class CodedColumn<T>(IReadOnlyList<T> values, ArraySegment<int> oneBasedCodes) : TypedColumn
{
    public IReadOnlyList<T> Values => values;

    /// <summary>For each row, <see cref="CodeOf"/> plus one, so that 0 is a blank cell.</summary>
    public ReadOnlySpan<int> OneBasedCodes => oneBasedCodes;

    public bool HasBlanks => OneBasedCodes.Contains(0);

    /// <summary>An index into <see cref="Values"/>, or -1 when the cell is blank.</summary>
    public int CodeOf(int row) => oneBasedCodes[row] - 1;

    public bool IsBlank(int row) => oneBasedCodes[row] == 0;

    /// <summary>Counts the rows that have each of the <see cref="Values"/>.</summary>
    public int[] CountRowsByValue()
    {
        var counts = new int[values.Count + 1];
        foreach (var code in OneBasedCodes)
            counts[code]++;
        return counts[1..];
    }

    /// <summary>The values that the given rows use, and those rows' codes among them.</summary>
    protected (List<T> Values, int[] CodesFromOne) Recode(int[] rows)
    {
        var keptValues = new List<T>();
        var keptCodes = new int[rows.Length];
        var newCodes = new int[values.Count + 1];
        for (var i = 0; i < rows.Length; i++)
        {
            var code = oneBasedCodes[rows[i]];
            if (code != 0 && newCodes[code] == 0)
            {
                keptValues.Add(values[code - 1]);
                newCodes[code] = keptValues.Count;
            }

            keptCodes[i] = newCodes[code];
        }

        return (keptValues, keptCodes);
    }
}

/// <summary>A column of text. Its values are distinct.</summary>
internal sealed class TextColumn(IReadOnlyList<string> values, ArraySegment<int> oneBasedCodes)
    : CodedColumn<string>(values, oneBasedCodes)
{
    public override TypedColumn SelectRows(int[] rows)
    {
        var (texts, codes) = Recode(rows);
        return new TextColumn(texts, codes);
    }
}

/// <summary>
/// A column of dates. It has one value for each spelling, so a date may appear more than once. The value of an
/// unreadable spelling is null, and its cells have faults.
/// </summary>
internal sealed class DateColumn(IReadOnlyList<DateOnly?> values, ArraySegment<int> oneBasedCodes)
    : CodedColumn<DateOnly?>(values, oneBasedCodes)
{
    /// <summary>Null when the cell is blank or unreadable.</summary>
    public DateOnly? this[int row] => CodeOf(row) is >= 0 and var code ? Values[code] : null;

    public override TypedColumn SelectRows(int[] rows)
    {
        var (dates, codes) = Recode(rows);
        return new DateColumn(dates, codes);
    }
}

/// <summary>A column of numbers.</summary>
/// <param name="traits">The <see cref="NumberTraits"/> of each row.</param>
/// <param name="currencies">Null when no cell has a currency.</param>
internal sealed class NumberColumn(
    ArraySegment<double> values,
    ArraySegment<byte> traits,
    bool hasPercents,
    TextColumn? currencies
) : TypedColumn
{
    /// <summary>NaN where the cell is blank or unreadable. An unreadable cell has a fault.</summary>
    public ReadOnlySpan<double> Values => values;

    public bool HasBlanks => traits.AsSpan().Contains((byte)NumberTraits.Blank);

    public bool HasPercents => hasPercents;

    public bool HasCurrencies => currencies is not null;

    /// <inheritdoc cref="Values"/>
    public double this[int row] => values[row];

    public bool IsBlank(int row) => traits[row] == (byte)NumberTraits.Blank;

    /// <summary>
    /// Whether the cell, its format or its heading has a % sign. If so, the value is already a fraction.
    /// </summary>
    public bool IsPercent(int row) => (traits[row] & (byte)NumberTraits.Percent) != 0;

    /// <summary>The currency that the cell, its format or the row of units shows, if any.</summary>
    /// <returns>An ISO code, "GBX" for pence, or "$" for a dollar sign that names no country.</returns>
    public string? CurrencyOf(int row) =>
        currencies is null || currencies.IsBlank(row) ? null : currencies.Values[currencies.CodeOf(row)];

    public override TypedColumn SelectRows(int[] rows)
    {
        var keptCurrencies = (TextColumn?)currencies?.SelectRows(rows);
        return new NumberColumn(
            Array.ConvertAll(rows, row => values[row]),
            Array.ConvertAll(rows, row => traits[row]),
            hasPercents && Array.Exists(rows, IsPercent),
            keptCurrencies is { Values.Count: > 0 } ? keptCurrencies : null
        );
    }
}
