using System.Xml;

namespace Mpi.FileReading;

/// <summary>
/// The base class of the workbook formats. It reads each sheet that a subclass supplies into the table.
/// </summary>
/// <param name="format">The format's name, for the notes on how the file was read.</param>
internal abstract class WorkbookReader(string format)
{
    public static RefusalException HasPassword() =>
        new(
            "workbook-password",
            "The workbook has a password of its own. Save it without one, and send it in an encrypted ZIP."
        );

    /// <summary>
    /// Enumerates the sheets. Each is valid only until the next is fetched. A damaged file may cause an exception of
    /// any type.
    /// </summary>
    public abstract IEnumerable<SheetRows> Sheets();

    public void ReadInto(TableBuilder table, string fileName)
    {
        using var sheets = Parse(() => Sheets().GetEnumerator());
        while (Parse(sheets.MoveNext))
        {
            var sheet = sheets.Current;
            table.Log.Part = SourceFile.Join(fileName, sheet.Name);
            using var rows = new ParsedRows(sheet, this);
            sheet.WasRead = PartReader.Read(rows, table);
            if (sheet.WasRead)
                table.Log.Note(Describe(sheet));
        }
    }

    protected virtual RefusalException Explain(Exception error) => RefusalException.From(error, "workbook");

    /// <summary>
    /// Converts an exception to a refusal that gives the line and character of an XML error. Use it for a workbook that
    /// is a single XML file, where the sender can look that position up.
    /// </summary>
    protected static RefusalException ExplainWithPosition(Exception error)
    {
        if (error is not XmlException { LineNumber: > 0 } xml)
            return RefusalException.From(error, "workbook");

        return new RefusalException(
            "damaged-file",
            "The workbook's XML is cut short or damaged at line "
                + $"{xml.LineNumber}, character {xml.LinePosition} of its text. Export it again and send the new file."
        );
    }

    private string Describe(SheetRows sheet)
    {
        var dateSystem = sheet.Uses1904DateSystem is { } uses1904DateSystem
            ? $" in the {(uses1904DateSystem ? 1904 : 1900)} date system"
            : "";
        return $"Read as a {(sheet.IsHidden ? "hidden " : "")}sheet of an {format} workbook{dateSystem}.";
    }

    /// <summary>
    /// Runs a step of the format's parser, and reports its exceptions as damage. The code that interprets the cells is not
    /// run this way, so that a bug in it is never blamed on the file.
    /// </summary>
    private T Parse<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (RefusalException.IsCausedByContent(error))
        {
            throw Explain(error);
        }
    }

    /// <summary>A sheet's rows, each read through <see cref="Parse"/>.</summary>
    private sealed class ParsedRows(SheetRows sheet, WorkbookReader workbook) : RowSource
    {
        private readonly Func<bool> moveNext = sheet.MoveNext;

        public override bool? Uses1904DateSystem => sheet.Uses1904DateSystem;

        public override IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> VerticalMerges =>
            workbook.Parse(() => sheet.VerticalMerges.ToList());

        public override Cell this[int position] => sheet[position];

        public override bool MoveNext()
        {
            var hasRow = workbook.Parse(moveNext);
            (Line, Width) = (sheet.Line, sheet.Width);
            return hasRow;
        }
    }
}
