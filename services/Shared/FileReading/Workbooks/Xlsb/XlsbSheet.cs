namespace Mpi.FileReading;

/// <summary>
/// Streams the rows of one XLSB sheet. A row's cells are the records between its header and the next.
/// </summary>
internal sealed class XlsbSheet(XlsbPart part, XlsbWorkbook workbook, ReadLimitTracker limitTracker)
    : SheetRows(limitTracker)
{
    private const int StyleBits = 0xFFFFFF;

    private int? nextLine;
    private int lastPosition;
    private bool started,
        hasEnd;

    public override bool? Uses1904DateSystem => workbook.Uses1904DateSystem;

    public override bool MoveNext()
    {
        if (!started)
            ReadToNextRow();
        started = true;
        if (nextLine is not { } line)
            return false;

        BeginRow(line);
        ReadToNextRow();
        return true;
    }

    /// <summary>The codes of MS-XLSB's BErr.</summary>
    private static string ErrorText(byte code) =>
        code switch
        {
            0x00 => "#NULL!",
            0x07 => "#DIV/0!",
            0x17 => "#REF!",
            0x1D => "#NAME?",
            0x24 => "#NUM!",
            0x2A => "#N/A",
            _ => "#VALUE!",
        };

    private void ReadToNextRow()
    {
        (nextLine, lastPosition) = (null, -1);
        while (part.Next())
        {
            switch (part.Type)
            {
                case XlsbRecord.RowHdr:
                    nextLine = part.ReadIndex() + 1;
                    return;
                case <= XlsbRecord.FmlaError or XlsbRecord.CellRString:
                    ReadCell(part.Type, part.ReadIndex());
                    break;
                case <= XlsbRecord.ShortIsst:
                    ReadCell(XlsbRecord.CellBlank + (part.Type - XlsbRecord.ShortBlank), checked(lastPosition + 1));
                    break;
                case XlsbRecord.MergeCell:
                    ReadMerge();
                    break;
                case XlsbRecord.EndSheet:
                    hasEnd = true;
                    break;
            }
        }

        if (!hasEnd)
            throw RefusalException.Damaged("workbook");
    }

    private void ReadMerge()
    {
        var (firstRow, lastRow) = (part.ReadIndex(), part.ReadIndex());
        if (lastRow > firstRow)
            AddVerticalMerge(firstRow + 1, firstPosition: part.ReadIndex(), lastPosition: part.ReadIndex());
    }

    private void ReadCell(XlsbRecord type, int position)
    {
        // A cell before the first row header belongs to no row.
        if (!started)
            throw RefusalException.Damaged("workbook");

        lastPosition = position;
        var style = part.ReadInt32() & StyleBits;
        var format = style < workbook.Formats.Count ? workbook.Formats[style] : default;
        switch (type)
        {
            case XlsbRecord.CellRk:
                SetNumber(position, part.ReadRk(), format);
                break;
            case XlsbRecord.CellReal or XlsbRecord.FmlaNum:
                SetNumber(position, part.ReadDouble(), format);
                break;
            case XlsbRecord.CellError or XlsbRecord.FmlaError:
                SetText(position, ErrorText(part.ReadByte()));
                break;
            case XlsbRecord.CellBool or XlsbRecord.FmlaBool:
                SetText(position, part.ReadByte() == 0 ? "FALSE" : "TRUE");
                break;
            case XlsbRecord.CellSt or XlsbRecord.FmlaString:
                SetText(position, part.ReadString(Line));
                break;
            case XlsbRecord.CellRString:
                SetText(position, part.ReadRichString(Line));
                break;
            case XlsbRecord.CellIsst:
                SetText(position, workbook.SharedStrings[part.ReadIndex()]);
                break;
        }
    }
}
