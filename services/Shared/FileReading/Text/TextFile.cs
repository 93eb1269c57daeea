using System.Text;

namespace Mpi.FileReading;

/// <summary>Reads delimited text. The separator is the one under which the header appears, so data can never mislead the choice.</summary>
internal static class TextFile
{
    // Nearly every header is within the first of these.
    private const int ShortHeadBytes = 16 << 10,
        HeadBytes = 1 << 20;

    private static readonly (char Separator, string Name)[] Separators =
    [
        (',', "commas"),
        (';', "semicolons"),
        ('\t', "tabs"),
        ('|', "vertical bars"),
    ];

    public static void Read(SourceFile file, TableBuilder table)
    {
        var survey = TextFormatDetector.Of(file, table.Budget);
        var head = Head(ShortHeadBytes);
        var (separator, name, header) = FindSeparator(head, table);
        if (header is not { IsComplete: true } && file.Length > ShortHeadBytes)
            (separator, name, header) = FindSeparator(head = Head(HeadBytes), table);

        // A stray quote above the header hides it. Reading on reports the quote, which is the cause.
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

        survey.CheckEncoding();
        table.Log.Note($"Read as {survey.EncodingName} text, separated by {name}.");
        table.EndsWithoutLineBreak = file.Name.Length == 0 && !survey.EndsWithLineBreak;
        table.Expect(survey.Lines, file.Length, header.Cells.Length);
        using var stream = file.Open();
        try
        {
            using RowSource rows = survey.Unquoted is { } encoding
                ? new UnquotedRows(stream, encoding, separator, table.Budget, isTrial: false)
                : new TextRows(survey.OpenReader(stream), separator, table.Budget, table.Log);
            PartReader.Read(rows, table);
        }
        catch (DecoderFallbackException)
        {
            throw RefusalException.Damaged($"{survey.EncodingName} text");
        }

        string Head(int bytes) => survey.DecodeLeniently(file.ReadHead((int)Math.Min(file.Length, bytes)));
    }

    private static (char Separator, string Name, Header? Header) FindSeparator(string head, TableBuilder table)
    {
        (char Separator, string Name, Header? Header) best = (Separators[0].Separator, Separators[0].Name, null);
        foreach (
            var (separator, name) in Separators.Where(candidate =>
                candidate.Separator == ',' || head.Contains(candidate.Separator)
            )
        )
        {
            using RowSource rows = head.Contains('"')
                ? new TextRows(new StringReader(head), separator, table.Budget, log: null)
                : new UnquotedRows(
                    new MemoryStream(Encoding.UTF8.GetBytes(head)),
                    Encoding.UTF8,
                    separator,
                    table.Budget,
                    isTrial: true
                );
            if (
                table.Headings.Search(rows) is { } header
                && (best.Header is null || header.Rank.CompareTo(best.Header.Rank) > 0)
            )
                best = (separator, name, header);
        }

        return best;
    }
}
