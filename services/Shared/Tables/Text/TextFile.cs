using System.Text;

namespace Mpi.Tables;

/// <summary>Reads delimited text. The separator is the one under which the header appears, so data can never mislead the choice.</summary>
internal static class TextFile
{
    private const int HeadBytes = 1 << 20;

    private static readonly (char Separator, string Name)[] Separators =
        [(',', "commas"), (';', "semicolons"), ('\t', "tabs"), ('|', "vertical bars")];

    public static void Read(SourceFile file, TableBuilder table)
    {
        var survey = TextSurvey.Of(file, table.Budget);
        var head = survey.DecodeLeniently(file.ReadHead((int)Math.Min(file.Length, HeadBytes)));
        var (separator, name, header) = FindSeparator(head, table);

        // A stray quote above the header hides it. Reading on reports the quote, which is the cause.
        if (header is not { IsComplete: true } && head.Contains('"')
            && FindSeparator(head.Replace('"', ' '), table) is { Header.IsComplete: true } unquoted)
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
        using var stream = file.Open();
        try
        {
            using var rows = new TextRows(survey.OpenReader(stream), separator, table.Budget, table.Log);
            PartReader.Read(rows, table);
        }
        catch (DecoderFallbackException)
        {
            throw RefusalException.Damaged($"{survey.EncodingName} text");
        }
    }

    private static (char Separator, string Name, Header? Header) FindSeparator(string head, TableBuilder table)
    {
        (char Separator, string Name, Header? Header) best = (Separators[0].Separator, Separators[0].Name, null);
        foreach (var (separator, name) in Separators.Where(candidate => candidate.Separator == ',' || head.Contains(candidate.Separator)))
        {
            using var rows = new TextRows(new StringReader(head), separator, table.Budget, log: null);
            if (table.Headings.Search(rows) is { } header && (best.Header is null || header.Rank.CompareTo(best.Header.Rank) > 0))
                best = (separator, name, header);
        }

        return best;
    }
}
