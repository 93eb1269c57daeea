using System.Buffers.Binary;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Mpi.FileReading;

/// <summary>Reads an Excel 97-2003 workbook, through ExcelDataReader.</summary>
internal sealed class XlsWorkbook(byte[] bytes, ReadLimitTracker limitTracker) : WorkbookReader("XLS")
{
    // ExcelDataReader looks up the code pages of old workbooks in the process-wide registry.
    static XlsWorkbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static void Read(SourceFile file, TableBuilder table)
    {
        if (file.Length > table.LimitTracker.Limits.MaxXlsBytes)
        {
            throw new RefusalException(
                "file-too-large",
                $"The XLS workbook is over the limit of {MessageText.Size(table.LimitTracker.Limits.MaxXlsBytes)}. Save it as XLSX or CSV."
            );
        }

        var bytes = file.ReadAll(table.LimitTracker);
        if (!HasValidHeader(bytes))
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

        new XlsWorkbook(bytes, table.LimitTracker).ReadInto(table, file.Name);
    }

    public override IEnumerable<SheetRows> Sheets()
    {
        using var reader = OpenReader();
        var uses1904DateSystem = FindDateSystem(bytes);
        do
        {
            limitTracker.CountEntry();
            var hidden = reader.VisibleState != "visible";
            var name = reader.Name ?? throw RefusalException.Damaged("workbook");
            yield return new Sheet(reader, uses1904DateSystem, limitTracker) { Name = name, IsHidden = hidden };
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

    /// <summary>
    /// Checks the sector sizes and the count of index (DIFAT) sectors in the file's header (MS-CFB 2.2).
    /// ExcelDataReader allocates memory according to these fields without checking them.
    /// </summary>
    private static bool HasValidHeader(ReadOnlySpan<byte> bytes)
    {
        // Offset 30 holds the base-2 logarithms of the sector size (512 or 4,096) and the mini sector size (64).
        if (bytes.Length < 512 || bytes[30..] is not [9 or 12, 0, 6, 0, ..])
            return false;

        // An index sector lists allocation table sectors, and each of those lists data sectors, in four bytes an entry.
        // The count of index sectors, at offset 72, must be plausible for the file's length.
        var sectorBytes = 1L << bytes[30];
        var bytesPerIndexSector = ((sectorBytes / 4) - 1) * (sectorBytes / 4) * sectorBytes;
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes[72..]) <= 1 + (bytes.Length / bytesPerIndexSector);
    }

    private static bool HasStream(byte[] bytes, string name) =>
        bytes.AsSpan().IndexOf(Encoding.Unicode.GetBytes(name + '\0')) >= 0;

    /// <summary>
    /// Finds the Date1904 record, which ExcelDataReader does not expose, by searching for its bytes followed by the
    /// header of the CalcPrecision record.
    /// </summary>
    /// <returns>Whether the workbook uses the 1904 date system, or null if the search is inconclusive.</returns>
    private static bool? FindDateSystem(ReadOnlySpan<byte> bytes) =>
        (HasDate1904Record(bytes, flag: 0), HasDate1904Record(bytes, flag: 1)) switch
        {
            (true, false) => false,
            (false, true) => true,
            _ => null,
        };

    private static bool HasDate1904Record(ReadOnlySpan<byte> bytes, byte flag) =>
        bytes.IndexOf<byte>([0x22, 0, 2, 0, flag, 0, 0x0E, 0, 2, 0]) >= 0;

    private sealed class Sheet(IExcelDataReader reader, bool? uses1904DateSystem, ReadLimitTracker limitTracker)
        : SheetRows(limitTracker)
    {
        private readonly Dictionary<int, CellFormat> formats = [];

        public override bool? Uses1904DateSystem => uses1904DateSystem;

        public override IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> VerticalMerges =>
            (reader.MergeCells ?? [])
                .Where(range => range.ToRow > range.FromRow)
                .Select(range => (range.FromRow + 1, range.FromColumn, range.ToColumn));

        public override bool MoveNext()
        {
            // An XLS sheet cannot be larger than this, and ExcelDataReader would iterate over every row that a damaged
            // sheet declares.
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
                case bool flag:
                    SetText(position, flag ? "TRUE" : "FALSE");
                    break;
                case var other:
                    SetText(position, $"{other}");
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
