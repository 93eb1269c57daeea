using nietras.SeparatedValues;

namespace Mpi.FileReading;

/// <summary>
/// Reads the rows of delimited text that may have quoted cells. The Sep library splits the rows. Quotes are checked
/// here, because Sep lets a stray one swallow whole lines.
/// </summary>
/// <param name="log">Null when a separator is only being tried, in which case sizes and quotes are not checked.</param>
internal sealed class TextRows(TextReader text, char separator, ReadLimitTracker limitTracker, ReadingLog? log)
    : RowSource
{
    private const string StrayQuoteRule = "stray-quote";

    private SepReader? reader;
    private int nextLine = 1;
    private bool hasQuotes;
    private char[] unescaped = [];

    public override char? Separator => separator;

    public override Cell this[int position]
    {
        get
        {
            var cell = position < Width ? CellText.Trim(reader!.Current[position].Span) : default;
            return new Cell(hasQuotes ? Unquote(cell) : cell);
        }
    }

    public override bool MoveNext()
    {
        while (Advance())
        {
            var row = reader!.Current;
            (Line, Width, hasQuotes) = (nextLine, row.ColCount, row.Span.Contains('"'));

            // Lines are counted here because Sep numbers the first row 2 when it is told that there is no header.
            nextLine += hasQuotes ? 1 + CountLineBreaks(row.Span) : 1;
            if (log is null)
            {
                Width = Math.Min(Width, limitTracker.Limits.MaxColumns);
                return true;
            }

            CheckSize(row);
            if (!hasQuotes || QuotesAreValid(row, log))
                return true;
        }

        return false;
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
        base.Dispose();
    }

    /// <summary>
    /// Strips a cell's surrounding quotes. It also accepts ="007", which exports write to stop Excel from dropping
    /// leading zeros.
    /// </summary>
    private static bool IsQuoted(ReadOnlySpan<char> cell, out ReadOnlySpan<char> inner)
    {
        inner = cell switch
        {
            ['"', .. var content, '"'] => content,
            ['=', '"', .. var content, '"'] => content,
            _ => cell,
        };
        return inner.Length < cell.Length;
    }

    private static int CountLineBreaks(ReadOnlySpan<char> row) =>
        row.ContainsAny('\r', '\n') ? row.Count('\n') + row.Count('\r') - row.Count("\r\n") : 0;

    private bool Advance()
    {
        try
        {
            reader ??= Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
                .From(text);
            return reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            // Sep stops growing its buffer at 16 million characters a row.
            throw limitTracker.CellTooLong(nextLine);
        }
    }

    private void CheckSize(SepReader.Row row)
    {
        if (Width > limitTracker.Limits.MaxColumns)
            throw limitTracker.TooManyColumns(Line);

        for (var position = 0; row.Span.Length > limitTracker.Limits.MaxCellLength && position < Width; position++)
        {
            if (row[position].Span.Length > limitTracker.Limits.MaxCellLength)
                throw limitTracker.CellTooLong(Line);
        }
    }

    private bool QuotesAreValid(SepReader.Row row, ReadingLog faults)
    {
        for (var position = 0; position < Width; position++)
        {
            var cell = CellText.Trim(row[position].Span);
            var quotes = cell.Count('"');
            if (quotes == 0)
                continue;

            // In a properly quoted cell, every quote between the outer two is doubled.
            if (IsQuoted(cell, out var inner) && (quotes == 2 || inner.Count("\"\"") * 2 == quotes - 2))
                continue;

            // A pair of quotes within a value, as in The "Core" Fund, is harmless unless it hides a separator.
            if (quotes % 2 == 0 && !cell.ContainsAny(separator, '\r', '\n'))
                continue;

            if (!faults.CountIfFull(StrayQuoteRule))
            {
                faults.Fault(
                    StrayQuoteRule,
                    Line,
                    null,
                    MessageText.Excerpt(cell),
                    "A quotation mark is not closed where its value ends, so "
                        + "cells or lines run together. Remove it, or double it and put quotation marks around the whole value."
                );
            }

            return false;
        }

        return true;
    }

    private ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        if (!IsQuoted(cell, out var inner) || !inner.Contains('"'))
            return CellText.Trim(inner);
        if (unescaped.Length < inner.Length)
            unescaped = new char[2 * inner.Length];

        var length = 0;
        for (var i = 0; i < inner.Length; i += inner[i..] is ['"', '"', ..] ? 2 : 1)
            unescaped[length++] = inner[i];

        var value = CellText.Trim(unescaped.AsSpan(0, length));
        return value is ['=', '"', .. var kept, '"'] ? CellText.Trim(kept) : value;
    }
}
