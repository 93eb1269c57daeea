using System.Xml;

namespace Mpi.FileReading;

/// <summary>Hands a workbook's sheets to the table, whatever their format.</summary>
/// <param name="format">The format's name in the receipt.</param>
internal abstract class WorkbookReader(string format)
{
    public static RefusalException HasPassword() =>
        new(
            "workbook-password",
            "The workbook has a password of its own. Save it without one, and send it in an encrypted ZIP."
        );

    /// <summary>Each sheet is valid until the next is fetched. Damage shows as an exception of any type.</summary>
    public abstract IEnumerable<SheetRows> Sheets();

    public void ReadInto(TableBuilder table, string fileName)
    {
        try
        {
            foreach (var sheet in Sheets())
            {
                table.Log.Part = SourceFile.Join(fileName, sheet.Name);
                sheet.WasRead = PartReader.Read(sheet, table);
                if (sheet.WasRead)
                    table.Log.Note(Describe(sheet));
            }
        }
        catch (Exception error)
        {
            throw Explain(error);
        }
    }

    protected virtual RefusalException Explain(Exception error) => RefusalException.From(error, "workbook");

    /// <summary>For a workbook that is one XML file, in which the sender can look up the position.</summary>
    protected static RefusalException ExplainWithPosition(Exception error)
    {
        if (error is not XmlException { LineNumber: > 0 } xml)
            return RefusalException.From(error, "workbook");

        return new RefusalException(
            "damaged-file",
            "The workbook's XML is cut short or damaged at line "
                + $"{xml.LineNumber}, character {xml.LinePosition} of its text. Export it afresh and send it again."
        );
    }

    private string Describe(SheetRows sheet)
    {
        var dateSystem = sheet.Uses1904 is { } uses1904 ? $" in the {(uses1904 ? 1904 : 1900)} date system" : "";
        return $"Read as a {(sheet.IsHidden ? "hidden " : "")}sheet of an {format} workbook{dateSystem}.";
    }
}
