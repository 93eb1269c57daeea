using System.Text;
using ClosedXML.Excel;
using Mpi.FileReading;
using Mpi.Replay;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary><c>mpi template</c>: writes a blank submission, with Excel data validation on each column.</summary>
internal static class TemplateCommand
{
    private const int ExcelMaxRows = 1_048_576;

    private static readonly string[] Notes =
    [
        "Fill in the sheet Returns, with one row for each portfolio and month.",
        "A new mandate needs 36 unbroken months, and 60 if you have them. After that, send each quarter's three months.",
        "To correct a month, send its row again. Leaving a row out deletes nothing.",
        "Allocations are optional. The five asset columns must total 100%, within 1%, and so must the currency columns.",
        "When you paste returns, paste values, and check that 1.15% shows as 1.15%.",
        "Send the file by SFTP, or by email in a ZIP encrypted with your password. A receipt lists every finding.",
    ];

    private static readonly Argument<string?> OutputFile = CommandSyntax.Argument<string?>(
        "FILE",
        "The .xlsx or .csv file to create. The default is mpi-template.xlsx.",
        optional: true
    );

    public static Command Create() =>
        new Command("template", "Writes a blank submission template.") { OutputFile }.WithAction(Run);

    private static int Run(CommandContext context)
    {
        var target = context.Get(OutputFile) ?? "mpi-template.xlsx";
        if (Path.Exists(target))
            throw new RefusedException($"{target} exists, and may have been filled in. Name another file.");

        Write(target);
        context.WriteStatus($"Wrote {target}.");
        return Tool.ExitSuccess;
    }

    private static void Write(string target)
    {
        var isCsv = Names.Match(Path.GetExtension(target), ".csv");
        if (!isCsv && !Names.Match(Path.GetExtension(target), ".xlsx"))
            throw new UsageException("Give a file name that ends in .xlsx or .csv.");

        using var file = new FileStream(target, FileMode.CreateNew);
        if (isCsv)
        {
            var header = string.Join(',', ReturnColumns.Layout.Columns.Select(column => column.Name));
            file.Write(Encoding.UTF8.GetBytes($"{header}\r\n"));
            return;
        }

        using var workbook = CreateWorkbook();
        workbook.SaveAs(file);
    }

    private static XLWorkbook CreateWorkbook()
    {
        var workbook = new XLWorkbook();
        var returns = workbook.AddWorksheet("Returns");
        var notes = workbook.AddWorksheet("Notes");
        foreach (var (index, column) in ReturnColumns.Layout.Columns.Index())
        {
            var heading = returns.Cell(1, index + 1).SetValue(column.Name);
            var validation = returns.Range(2, index + 1, ExcelMaxRows, index + 1).CreateDataValidation();
            var (format, advice) = AddValidation(column, validation, $"{heading.Address.ColumnLetter}2");
            validation.InputMessage = advice;
            validation.ErrorTitle = column.Name;
            validation.ErrorMessage = advice;
            returns.Column(index + 1).Style.NumberFormat.Format = format;
            returns.Column(index + 1).Width = Math.Max(
                column.Kind == ColumnKind.Text ? 20 : 12,
                column.Name.Length + 3
            );
            heading
                .Style.Font.SetBold()
                .Fill.SetBackgroundColor(column.Required ? XLColor.LightSteelBlue : XLColor.WhiteSmoke);

            if (!ReturnColumns.Assets.Contains(column) && !ReturnColumns.Currencies.Contains(column))
                notes.Cell(Notes.Length + 2 + index, 1).Value = $"{column.Name}: {advice}";
        }

        returns.SheetView.FreezeRows(1);
        notes.Cell(1, 1).InsertData(Notes);
        notes.Column(1).Width = 130;
        return workbook;
    }

    /// <summary>
    /// Sets a column's validation rule, and returns its number format and the advice shown to the user.
    /// </summary>
    private static (string Format, string Advice) AddValidation(
        Column column,
        IXLDataValidation validation,
        string firstCell
    )
    {
        if (column == ReturnColumns.Currency)
        {
            validation.List($"\"{string.Join(',', Enum.GetNames<Currency>())}\"");
            return ("@", "GBP, USD or EUR.");
        }

        if (column == ReturnColumns.ValueDate)
        {
            validation.Custom($"AND({firstCell}=EOMONTH({firstCell},0),{firstCell}<=TODAY())");
            return ("dd/mm/yyyy", "The last day of a month that has ended, such as 30/06/2025.");
        }

        if (column == ReturnColumns.Returns)
        {
            validation.Decimal.GreaterThan(-1);
            return ("0.00##%", "The month's time-weighted return, net of fees, such as 1.15%.");
        }

        if (column.Kind == ColumnKind.Number)
        {
            validation.Decimal.Between(-2, 2);
            return ("0.0%", "A share of the portfolio, such as 25%.");
        }

        // The text format, "@", stops Excel from removing the leading zeros of a reference.
        validation.TextLength.Between(1, Names.MaxLength);
        if (column == ReturnColumns.Manager)
            return ("@", "Your manager code or name.");
        if (column == ReturnColumns.Mandate)
            return ("@", "The mandate's name, the same each quarter.");

        return ("@", "Your own code for the portfolio. Leave it blank for a fund, composite or model.");
    }
}
