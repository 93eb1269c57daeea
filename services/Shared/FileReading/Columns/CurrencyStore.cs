namespace Mpi.FileReading;

/// <summary>
/// Records the currency of each amount in a number column. No per-row memory is allocated until some row has a
/// currency.
/// </summary>
internal sealed class CurrencyStore(TableBuilder table)
{
    private readonly ColumnStore<int> codesFromOne = new(table);
    private readonly TextPool currencies = new(table.LimitTracker);
    private readonly List<(int FirstRow, int EndRow, string Currency)> defaultRanges = [];
    private (int FirstRow, string? Currency) currentDefault;

    public void Set(int row, string? currency)
    {
        if (currency is not null)
            codesFromOne[row] = currencies.CodeOf(currency, currency) + 1;
    }

    /// <summary>
    /// Sets the default currency, taken from a row of units, for the following rows that show none of their own. Pass
    /// null to clear it.
    /// </summary>
    public void SetDefault(string? currency)
    {
        if (currentDefault.Currency is not null)
            defaultRanges.Add((currentDefault.FirstRow, table.Rows, currentDefault.Currency));
        currentDefault = (table.Rows, currency);
    }

    /// <param name="traits">The <see cref="NumberTraits"/> of each row.</param>
    /// <returns>Null when no row has a currency.</returns>
    public TextColumn? Build(ReadOnlySpan<byte> traits)
    {
        foreach (var (firstRow, endRow, currency) in defaultRanges)
        {
            for (var row = firstRow; row < endRow; row++)
            {
                var kind = (NumberTraits)traits[row] & (NumberTraits.Filled | NumberTraits.Percent);
                if (kind == NumberTraits.Filled && codesFromOne[row] == 0)
                    Set(row, currency);
            }
        }

        return currencies.Texts.Count == 0 ? null : new TextColumn(currencies.Texts, codesFromOne.Build());
    }
}
