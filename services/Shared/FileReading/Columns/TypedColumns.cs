namespace Mpi.FileReading;

/// <summary>A column of a table that has been read.</summary>
internal abstract class TypedColumn
{
    /// <summary>A copy with only the given rows.</summary>
    public abstract TypedColumn Keep(int[] rows);
}

/// <summary>A column in which each row holds the position of its value among a few.</summary>
internal abstract class CodedColumn<T>(IReadOnlyList<T> values, ArraySegment<int> codesFromOne) : TypedColumn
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

    /// <summary>The values that the given rows use, and those rows' codes among them.</summary>
    protected (List<T> Values, int[] CodesFromOne) Recode(int[] rows)
    {
        var keptValues = new List<T>();
        var keptCodes = new int[rows.Length];
        var newCodes = new int[values.Count + 1];
        for (var i = 0; i < rows.Length; i++)
        {
            var code = codesFromOne[rows[i]];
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

/// <summary>Its values are distinct.</summary>
internal sealed class TextColumn(IReadOnlyList<string> values, ArraySegment<int> codesFromOne)
    : CodedColumn<string>(values, codesFromOne)
{
    public override TypedColumn Keep(int[] rows)
    {
        var (texts, codes) = Recode(rows);
        return new TextColumn(texts, codes);
    }
}

/// <summary>It has a value for each spelling, which is null if that is unreadable. An unreadable cell has a fault.</summary>
internal sealed class DateColumn(IReadOnlyList<DateOnly?> values, ArraySegment<int> codesFromOne)
    : CodedColumn<DateOnly?>(values, codesFromOne)
{
    /// <summary>Null when the cell is blank or unreadable.</summary>
    public DateOnly? this[int row] => CodeOf(row) is >= 0 and var code ? Values[code] : null;

    public override TypedColumn Keep(int[] rows)
    {
        var (dates, codes) = Recode(rows);
        return new DateColumn(dates, codes);
    }
}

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

    /// <summary>The cell, its format or its heading has a % sign, and the value is already the fraction.</summary>
    public bool IsPercent(int row) => (traits[row] & (byte)NumberTraits.Percent) != 0;

    /// <summary>The currency that the cell, its format or the row of units shows, if any.</summary>
    /// <returns>An ISO code, "GBX" for pence, or "$" for a dollar sign that names no country.</returns>
    public string? CurrencyOf(int row) =>
        currencies is null || currencies.IsBlank(row) ? null : currencies.Values[currencies.CodeOf(row)];

    public override TypedColumn Keep(int[] rows)
    {
        var keptCurrencies = (TextColumn?)currencies?.Keep(rows);
        return new NumberColumn(
            Array.ConvertAll(rows, row => values[row]),
            Array.ConvertAll(rows, row => traits[row]),
            hasPercents && Array.Exists(rows, IsPercent),
            keptCurrencies is { Values.Count: > 0 } ? keptCurrencies : null
        );
    }
}
