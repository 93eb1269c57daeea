using System.Buffers.Binary;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Mpi.FileReading;

/// <summary>Reads an Excel 97-2003 workbook, through ExcelDataReader.</summary>
internal sealed class XlsWorkbook(byte[] bytes, ReadLimitTracker budget) : WorkbookReader("XLS")
{
    // ExcelDataReader looks up the code pages of old workbooks in the process-wide registry.
    static XlsWorkbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static void Read(SourceFile file, TableBuilder table)
    {
        if (file.Length > table.Budget.Limits.MaxXlsBytes)
        {
            throw new RefusalException(
                "file-too-large",
                $"The XLS workbook is over the limit of {MessageText.Size(table.Budget.Limits.MaxXlsBytes)}. Save it as XLSX or CSV."
            );
        }

        var bytes = file.ReadAll(table.Budget);
        if (!HasSoundHeader(bytes))
            throw RefusalException.Damaged("workbook");
        if (HasStream(bytes, "EncryptedPackage"))
            throw HasPassword();
        if (
            !HasStream(bytes, "Workbook")
            && (HasStream(bytes, "WordDocument") || HasStream(bytes, "__nameid_version1.0"))
        )
        {
            table.SkipFormat("a Word document or an Outlook message");
            return;
        }

        new XlsWorkbook(bytes, table.Budget).ReadInto(table, file.Name);
    }

    public override IEnumerable<SheetRows> Sheets()
    {
        using var reader = OpenReader();
        var uses1904 = FindDateSystem(bytes);
        do
        {
            budget.SpendEntry();
            var hidden = reader.VisibleState != "visible";
            yield return new Sheet(reader, uses1904, budget) { Name = reader.Name, IsHidden = hidden };
        } while (reader.NextResult());
    }

    private IExcelDataReader OpenReader()
    {
        try
        {
            return ExcelReaderFactory.CreateBinaryReader(new MemoryStream(bytes, writable: false));
        }
        catch (InvalidPasswordException)
        {
            throw HasPassword();
        }
    }

    /// <summary>ExcelDataReader takes memory on the word of the sector sizes and of the count of index sectors (MS-CFB 2.2).</summary>
    private static bool HasSoundHeader(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < 512 || bytes[30..] is not [9 or 12, 0, 6, 0, ..])
            return false;

        var sector = 1L << bytes[30];
        var bytesPerIndexSector = ((sector / 4) - 1) * (sector / 4) * sector;
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes[72..]) <= 1 + (bytes.Length / bytesPerIndexSector);
    }

    private static bool HasStream(byte[] bytes, string name) =>
        bytes.AsSpan().IndexOf(Encoding.Unicode.GetBytes(name + '\0')) >= 0;

    /// <summary>ExcelDataReader keeps the Date1904 record to itself. It is found by the CalcPrecision record that follows it.</summary>
    private static bool? FindDateSystem(ReadOnlySpan<byte> bytes) =>
        (Has(bytes, flag: 0), Has(bytes, flag: 1)) switch
        {
            (true, false) => false,
            (false, true) => true,
            _ => null,
        };

    private static bool Has(ReadOnlySpan<byte> bytes, byte flag) =>
        bytes.IndexOf<byte>([0x22, 0, 2, 0, flag, 0, 0x0E, 0, 2, 0]) >= 0;

    private sealed class Sheet(IExcelDataReader reader, bool? uses1904, ReadLimitTracker budget) : SheetRows(budget)
    {
        private readonly Dictionary<int, CellFormat> formats = [];

        public override bool? Uses1904 => uses1904;

        public override IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> TallMerges =>
            (reader.MergeCells ?? [])
                .Where(range => range.ToRow > range.FromRow)
                .Select(range => (range.FromRow + 1, range.FromColumn, range.ToColumn));

        public override bool MoveNext()
        {
            // The format has no room for more, and ExcelDataReader would walk every row that a damaged sheet declares.
            if (reader.FieldCount > 256 || reader.RowCount > 65_536)
                throw RefusalException.Damaged("workbook");
            if (!reader.Read())
                return false;

            BeginRow(Line + 1);
            for (var position = 0; position < reader.FieldCount; position++)
                ReadCell(position);
            return true;
        }

        private static string ErrorText(CellError? error) =>
            error switch
            {
                null => "",
                CellError.NULL => "#NULL!",
                CellError.DIV0 => "#DIV/0!",
                CellError.REF => "#REF!",
                CellError.NAME => "#NAME?",
                CellError.NUM => "#NUM!",
                CellError.NA => "#N/A",
                _ => "#VALUE!",
            };

        private void ReadCell(int position)
        {
            switch (reader.GetValue(position))
            {
                case null:
                    SetText(position, ErrorText(reader.GetCellError(position)));
                    break;
                case double number:
                    SetNumber(position, number, FormatOf(position));
                    break;
                case int number:
                    SetNumber(position, number, FormatOf(position));
                    break;
                case DateTime date:
                    SetDate(position, date, FormatOf(position));
                    break;
                case var other:
                    SetText(position, other is bool flag ? (flag ? "TRUE" : "FALSE") : $"{other}");
                    break;
            }
        }

        private CellFormat FormatOf(int position)
        {
            var id = reader.GetNumberFormatIndex(position);
            if (formats.TryGetValue(id, out var format))
                return format;

            var code = reader.GetNumberFormatString(position);
            return formats[id] = code is null ? CellFormat.BuiltIn(id) : CellFormat.Parse(id, code);
        }
    }
}
