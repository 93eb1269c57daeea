using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Mpi.Tables;

/// <summary>Reads an Excel 97-2003 workbook, through ExcelDataReader.</summary>
internal static class XlsWorkbook
{
    // ExcelDataReader looks up the code pages of old workbooks in the process-wide registry.
    static XlsWorkbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static void Read(SourceFile file, TableBuilder table)
    {
        var bytes = file.ReadAll(table.Budget);
        if (HasStream(bytes, "EncryptedPackage"))
            throw HasPassword();
        if (!HasStream(bytes, "Workbook") && !HasStream(bytes, "Book") && (HasStream(bytes, "WordDocument") || HasStream(bytes, "__nameid_version1.0")))
        {
            table.SkipFormat("a Word document or an Outlook message");
            return;
        }

        try
        {
            using var reader = ExcelReaderFactory.CreateBinaryReader(new MemoryStream(bytes, writable: false));
            var uses1904 = FindDateSystem(bytes);
            do
            {
                table.Budget.SpendEntry();
                new Sheet(reader, uses1904, table.Budget)
                    .ReadInto(table, SourceFile.Join(file.Name, reader.Name), "XLS", hidden: reader.VisibleState != "visible");
            }
            while (reader.NextResult());
        }
        catch (InvalidPasswordException)
        {
            throw HasPassword();
        }
        catch (Exception error)
        {
            throw RefusalException.From(error, "workbook");
        }
    }

    private static RefusalException HasPassword() =>
        new("workbook-password", "The workbook has a password of its own. Save it without one, and send it in an encrypted ZIP.");

    private static bool HasStream(byte[] bytes, string name) => bytes.AsSpan().IndexOf(Encoding.Unicode.GetBytes(name + '\0')) >= 0;

    /// <summary>ExcelDataReader keeps the Date1904 record to itself. It is found by the CalcPrecision record that follows it.</summary>
    private static bool? FindDateSystem(ReadOnlySpan<byte> bytes) => (Has(bytes, flag: 0), Has(bytes, flag: 1)) switch
    {
        (true, false) => false,
        (false, true) => true,
        _ => null,
    };

    private static bool Has(ReadOnlySpan<byte> bytes, byte flag) => bytes.IndexOf<byte>([0x22, 0, 2, 0, flag, 0, 0x0E, 0, 2, 0]) >= 0;

    private sealed class Sheet(IExcelDataReader reader, bool? uses1904, Budget budget) : SheetRows(budget)
    {
        private readonly Dictionary<int, CellFormat> formats = [];

        public override bool? Uses1904 => uses1904;

        public override IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> TallMerges => (reader.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow).Select(range => (range.FromRow + 1, range.FromColumn, range.ToColumn));

        public override bool MoveNext()
        {
            // The format has 256 columns, so more means damage.
            if (reader.FieldCount > 256)
                throw RefusalException.Damaged("workbook");
            if (!reader.Read())
                return false;

            BeginRow(Line + 1);
            for (var position = 0; position < reader.FieldCount; position++)
                ReadCell(position);
            return true;
        }

        private static string ErrorText(CellError? error) => error switch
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
            if (!formats.TryGetValue(id, out var format))
                formats[id] = format = reader.GetNumberFormatString(position) is { } code ? CellFormat.Parse(code) : CellFormat.BuiltIn(id);
            return format;
        }
    }
}
