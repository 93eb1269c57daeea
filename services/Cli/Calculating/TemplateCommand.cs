using System.Text;
using ClosedXML.Excel;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Replay;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>Writes the blank submission, with Excel's own checks on each column.</summary>
internal static class TemplateCommand
{
    private const int LastRow = 1_048_576;

    private static readonly string[] Notes =
    [
        "Fill in the sheet Returns, with one row for each portfolio and month.",
        "A new mandate needs 36 unbroken months, and 60 if you have them. After that, send each quarter's three months.",
        "To correct a month, send its row again. Leaving a row out deletes nothing.",
        "Allocations are optional. The five asset columns must total 100%, within 1%, and so must the currency columns.",
        "When you paste returns, paste values, and check that 1.15% shows as 1.15%.",
        "Send the file by SFTP, or by email in a ZIP encrypted with your password. A receipt lists every finding.",
    ];

    public static Command Create()
    {
        var path = CommandSyntax.Argument<string?>(
            "FILE",
            "Where to write it, as XLSX or CSV. The default is mpi-template.xlsx.",
            optional: true
        );
        return new Command("template", "Writes the blank submission workbook.") { path }.Does(call =>
        {
            var target = call.Get(path) ?? "mpi-template.xlsx";
            if (Path.Exists(target))
                throw new RefusedException($"{target} exists, and may have been filled in. Name another file.");

            Write(target);
            call.Say($"Wrote {target}.");
            return Tool.Done;
        });
    }

    private static void Write(string target)
    {
        var isText = Names.Match(Path.GetExtension(target), ".csv");
        if (!isText && !Names.Match(Path.GetExtension(target), ".xlsx"))
            throw new UsageException("Give a file name that ends in .xlsx or .csv.");

        using var file = new FileStream(target, FileMode.CreateNew);
        if (isText)
        {
            file.Write(
                Encoding.UTF8.GetBytes(
                    $"{string.Join(',', AppendixA.Layout.Columns.Select(column => column.Name))}\r\n"
                )
            );
            return;
        }

        using var workbook = Workbook();
        workbook.SaveAs(file);
    }

    private static XLWorkbook Workbook()
    {
        var workbook = new XLWorkbook();
        var (returns, notes) = (workbook.AddWorksheet("Returns"), workbook.AddWorksheet("Notes"));
        foreach (var (index, column) in AppendixA.Layout.Columns.Index())
        {
            var heading = returns.Cell(1, index + 1).SetValue(column.Name);
            var check = returns.Range(2, index + 1, LastRow, index + 1).CreateDataValidation();
            var (format, advice) = Constrain(column, check, $"{heading.Address.ColumnLetter}2");
            (check.InputMessage, check.ErrorTitle, check.ErrorMessage) = (advice, column.Name, advice);
            returns.Column(index + 1).Style.NumberFormat.Format = format;
            returns.Column(index + 1).Width = Math.Max(
                column.Kind == ColumnKind.Text ? 20 : 12,
                column.Name.Length + 3
            );
            heading
                .Style.Font.SetBold()
                .Fill.SetBackgroundColor(column.Required ? XLColor.LightSteelBlue : XLColor.WhiteSmoke);

            if (!AppendixA.Assets.Contains(column) && !AppendixA.Currencies.Contains(column))
                notes.Cell(Notes.Length + 2 + index, 1).Value = $"{column.Name}: {advice}";
        }

        returns.SheetView.FreezeRows(1);
        notes.Cell(1, 1).InsertData(Notes);
        notes.Column(1).Width = 130;
        return workbook;
    }

    private static (string Format, string Advice) Constrain(Column column, IXLDataValidation check, string firstCell)
    {
        if (column == AppendixA.Currency)
        {
            check.List($"\"{string.Join(',', Enum.GetNames<Currency>())}\"");
            return ("@", "GBP, USD or EUR.");
        }

        if (column == AppendixA.ValueDate)
        {
            check.Custom($"AND({firstCell}=EOMONTH({firstCell},0),{firstCell}<=TODAY())");
            return ("dd/mm/yyyy", "The last day of a month that has ended, such as 30/06/2025.");
        }

        if (column == AppendixA.Returns)
        {
            check.Decimal.GreaterThan(-1);
            return ("0.00##%", "The month's time-weighted return, net of fees, such as 1.15%.");
        }

        if (column.Kind == ColumnKind.Number)
        {
            check.Decimal.Between(-2, 2);
            return ("0.0%", "A share of the portfolio, such as 25%.");
        }

        // As text, a reference keeps its leading zeros.
        check.TextLength.Between(1, Names.LongestName);
        return (
            "@",
            column == AppendixA.Manager ? "Your manager code or name."
            : column == AppendixA.Mandate ? "The mandate's name, the same each quarter."
            : "Your own code for the portfolio. Leave it blank for a fund, composite or model."
        );
    }
}
