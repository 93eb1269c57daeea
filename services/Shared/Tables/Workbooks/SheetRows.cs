using System.Globalization;

namespace Mpi.Tables;

/// <summary>The current row of a sheet, which the two workbook formats fill in alike.</summary>
internal abstract class SheetRows(Budget budget) : RowSource
{
    private const int LongestNumber = 40;
    private const int OrdinaryWidth = 256;

    // From 1 March 1900, after Excel's fictitious leap day, to well inside what a date can hold.
    private const double FirstSerial = 61, LastSerial = 1_000_000;

    private readonly char[] digits = new char[LongestNumber];
    private Slot[] slots = new Slot[OrdinaryWidth];

    protected Budget Budget => budget;

    public override Cell this[int position]
    {
        get
        {
            if (position >= Width)
                return default;

            var (text, number, format) = slots[position];
            return number is { } value ? Show(value, format) : new Cell(CellText.Trim(text));
        }
    }

    /// <returns>False when the sheet does not have the header.</returns>
    public bool ReadInto(TableBuilder table, string part, string format, bool hidden)
    {
        table.Log.Part = part;
        var read = PartReader.Read(this, table);
        if (read)
            table.Log.Note($"Read as a {(hidden ? "hidden " : "")}sheet of an {format} workbook{DateSystem()}.");
        return read;
    }

    protected void BeginRow(int line)
    {
        budget.SpendRows(1);

        // One far-off cell is a few bytes in the file, but makes its whole row slow to search.
        budget.SpendCells(Math.Max(0, Width - OrdinaryWidth));
        Array.Clear(slots, 0, Width);
        (Line, Width) = (line, 0);
    }

    protected void SetText(int position, string text)
    {
        if (text.Length > budget.Limits.MaxCellLength)
            throw budget.CellTooLong(Line);
        if (text.Length > 0)
            Set(position, new Slot(text, null, default));
    }

    protected void SetNumber(int position, double number, CellFormat format) =>
        Set(position, double.IsFinite(number) ? new Slot(null, number, format) : new Slot("#NUM!", null, default));

    /// <summary>The inverse of <see cref="DateSpelling.FromSerial"/>, for a date that arrives already converted.</summary>
    protected void SetDate(int position, DateTime date, CellFormat format) => SetNumber(
        position,
        (date - DateSpelling.FromSerial(0, Uses1904 == true).ToDateTime(default)).TotalDays,
        format.Display == Display.Month ? format : new CellFormat(Display.Date));

    private string DateSystem() => Uses1904 is { } uses1904 ? $" in the {(uses1904 ? 1904 : 1900)} date system" : "";

    private void Set(int position, Slot slot)
    {
        if (position >= budget.Limits.MaxColumns)
            throw budget.TooManyColumns(Line);
        if (position >= slots.Length)
            Array.Resize(ref slots, 2 * position);

        slots[position] = slot;
        Width = Math.Max(Width, position + 1);
    }

    private Cell Show(double number, CellFormat format)
    {
        int length;
        if (format.Display is Display.Date or Display.Month && number is >= FirstSerial and < LastSerial)
        {
            // Arithmetic on dates can leave one a hair short of midnight.
            var date = DateSpelling.FromSerial((int)(number + 1e-8), Uses1904 == true);

            // Excel stores a typed "Mar-25" as the first of March.
            var monthOnly = format.Display == Display.Month && date.Day == 1;
            date.TryFormat(digits, out length, monthOnly ? "yyyy-MM" : "O", CultureInfo.InvariantCulture);
            return new Cell(digits.AsSpan(0, length), CellKind.Date);
        }

        if (double.IsInteger(number) && Math.Abs(number) < 1e18)
            ((long)number).TryFormat(digits, out length, format.Digits > 1 ? $"D{format.Digits}" : "D", CultureInfo.InvariantCulture);
        else
            number.TryFormat(digits, out length, "R", CultureInfo.InvariantCulture);

        return new Cell(
            digits.AsSpan(0, length),
            format.Display is Display.Percentage or Display.PercentSign ? CellKind.Percentage : CellKind.Number,
            format.Display == Display.PercentSign ? Percent.ToFraction(number) : number);
    }

    private readonly record struct Slot(string? Text, double? Number, CellFormat Format);
}
