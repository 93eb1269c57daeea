using System.Text;

namespace Mpi.FileReading;

/// <summary>
/// Reads delimited text such as CSV. The separator is chosen by finding the one that yields the best header, so the
/// content of the data rows cannot mislead the choice.
/// </summary>
internal static class TextFile
{
    // The header is looked for in the short head first, where nearly every header is, and then in the long one.
    private const int ShortHeadBytes = 16 << 10;
    private const int LongHeadBytes = 1 << 20;

    private static readonly (char Separator, string Name)[] Separators =
    [
        (',', "commas"),
        (';', "semicolons"),
        ('\t', "tabs"),
        ('|', "vertical bars"),
    ];

    public static void Read(SourceFile file, TableBuilder table)
    {
        var format = TextFormatDetector.Detect(file, table.LimitTracker);
        var head = ReadHeadText(ShortHeadBytes);
        var (separator, name, header) = FindSeparator(head, table);
        if (header is not { IsComplete: true } && file.Length > ShortHeadBytes)
            (separator, name, header) = FindSeparator(head = ReadHeadText(LongHeadBytes), table);

        // A stray quotation mark above the header hides it. If the header appears once quotes are ignored, carry on, so
        // that the fault names the quote instead of a missing header.
        if (
            header is not { IsComplete: true }
            && head.Contains('"')
            && FindSeparator(head.Replace('"', ' '), table) is { Header.IsComplete: true } unquoted
        )
        {
            (separator, name, header) = unquoted;
        }

        if (header is not { Rank.Named: > 0 } && head.Any(character => character < '\t'))
        {
            table.SkipFormat("binary data");
            return;
        }

        if (header is not { IsComplete: true })
        {
            table.SkipHeaderless(header);
            return;
        }

        format.CheckEncoding();
        table.Log.Note($"Read as {format.EncodingName} text, separated by {name}.");
        table.EndsWithoutLineBreak = file.Name.Length == 0 && !format.EndsWithLineBreak;
        table.EstimateRows(format.Lines, file.Length, header.Cells.Length);
        using var stream = file.Open();
        try
        {
            using RowSource rows = format.UnquotedEncoding is { } encoding
                ? new UnquotedRows(stream, encoding, separator, table.LimitTracker, isTrial: false)
                : new TextRows(format.OpenReader(stream), separator, table.LimitTracker, table.Log);
            PartReader.Read(rows, table);
        }
        catch (DecoderFallbackException)
        {
            throw RefusalException.Damaged($"{format.EncodingName} text");
        }

        string ReadHeadText(int bytes) => format.DecodeLeniently(file.ReadHead((int)Math.Min(file.Length, bytes)));
    }

    /// <summary>Tries each separator on the start of the text, and returns the one with the best header.</summary>
    private static SeparatorChoice FindSeparator(string head, TableBuilder table)
    {
        var best = new SeparatorChoice(Separators[0].Separator, Separators[0].Name, Header: null);
        foreach (var (separator, name) in Separators)
        {
            if (separator != ',' && !head.Contains(separator))
                continue;

            using var rows = OpenTrialRows(head, separator, table.LimitTracker);
            var header = table.Headings.Search(rows);
            if (header is not null && (best.Header is null || header.Rank.CompareTo(best.Header.Rank) > 0))
                best = new SeparatorChoice(separator, name, header);
        }

        return best;
    }

    private static RowSource OpenTrialRows(string head, char separator, ReadLimitTracker limitTracker)
    {
        if (head.Contains('"'))
            return new TextRows(new StringReader(head), separator, limitTracker, log: null);

        var bytes = new MemoryStream(Encoding.UTF8.GetBytes(head));
        return new UnquotedRows(bytes, Encoding.UTF8, separator, limitTracker, isTrial: true);
    }

    private readonly record struct SeparatorChoice(char Separator, string Name, Header? Header);
}
