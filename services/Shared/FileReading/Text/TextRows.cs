using nietras.SeparatedValues;

namespace Mpi.FileReading;

/// <summary>The rows of delimited text. Sep splits them; quotes are checked here, as Sep lets a stray one swallow whole lines.</summary>
/// <remarks>Without a log this is a trial of a separator, and it refuses nothing.</remarks>
internal sealed class TextRows(TextReader text, char separator, ReadLimitTracker budget, ReadingLog? log) : RowSource
{
    private const string StrayQuote = "stray-quote";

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

            // Lines are counted here because Sep gives the first row the number 2 when it is told that there is no header.
            nextLine += hasQuotes ? 1 + LineBreaks(row.Span) : 1;
            if (log is null)
            {
                Width = Math.Min(Width, budget.Limits.MaxColumns);
                return true;
            }

            CheckSize(row);
            if (!hasQuotes || QuotesAreSound(row, log))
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

    /// <summary>Also takes ="007", which exports write to stop Excel from dropping the zeros.</summary>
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

    private static int LineBreaks(ReadOnlySpan<char> row) =>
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
            throw budget.CellTooLong(nextLine);
        }
    }

    private void CheckSize(SepReader.Row row)
    {
        if (Width > budget.Limits.MaxColumns)
            throw budget.TooManyColumns(Line);

        for (var position = 0; row.Span.Length > budget.Limits.MaxCellLength && position < Width; position++)
        {
            if (row[position].Span.Length > budget.Limits.MaxCellLength)
                throw budget.CellTooLong(Line);
        }
    }

    private bool QuotesAreSound(SepReader.Row row, ReadingLog faults)
    {
        for (var position = 0; position < Width; position++)
        {
            var cell = CellText.Trim(row[position].Span);
            var quotes = cell.Count('"');
            if (
                quotes == 0
                || (IsQuoted(cell, out var inner) && (quotes == 2 || inner.Count("\"\"") * 2 == quotes - 2))
            )
                continue;

            // A pair of quotes within a value, as in The "Core" Fund, is harmless unless it hides a separator.
            if (quotes % 2 == 0 && !cell.ContainsAny(separator, '\r', '\n'))
                continue;

            if (!faults.CountIfFull(StrayQuote))
            {
                faults.Fault(
                    StrayQuote,
                    Line,
                    null,
                    MessageText.Excerpt(cell),
                    "A quotation mark is not closed where its value ends, so "
                        + "cells or lines run together. Remove it, or double it and put quotation marks round the whole value."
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
