namespace Mpi.FileReading;

/// <summary>The currency of each amount in a number column. It takes no memory for rows until one has any.</summary>
internal sealed class CurrencyStore(TableBuilder table)
{
    private readonly ColumnStore<int> codesFromOne = new(table);
    private readonly TextPool currencies = new(table.Budget);
    private readonly List<(int FirstRow, int EndRow, string Currency)> unitRanges = [];
    private (int FirstRow, string? Currency) unit;

    public void Set(int row, string? currency)
    {
        if (currency is not null)
            codesFromOne[row] = currencies.CodeOf(currency, currency) + 1;
    }

    /// <summary>Sets the currency of the rows yet to be added that show none of their own. Null ends it.</summary>
    public void SetUnit(string? currency)
    {
        if (unit.Currency is not null)
            unitRanges.Add((unit.FirstRow, table.Rows, unit.Currency));
        unit = (table.Rows, currency);
    }

    /// <param name="traits">The <see cref="NumberTraits"/> of each row.</param>
    /// <returns>Null when no row has a currency.</returns>
    public TextColumn? Build(ReadOnlySpan<byte> traits)
    {
        foreach (var (firstRow, endRow, currency) in unitRanges)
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
