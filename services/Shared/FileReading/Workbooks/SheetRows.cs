using System.Globalization;

namespace Mpi.FileReading;

/// <summary>The current row of a sheet, which every workbook format fills in alike.</summary>
internal abstract class SheetRows(ReadLimitTracker budget) : RowSource
{
    private const int LongestNumber = 40;
    private const int OrdinaryWidth = 256;

    // From 1 March 1900, after Excel's fictitious leap day, to well inside what a date can hold.
    private const double FirstSerial = 61,
        LastSerial = 1_000_000;

    private readonly char[] digits = new char[LongestNumber];
    private readonly List<(int, int, int)> tallMerges = [];
    private Slot[] slots = new Slot[OrdinaryWidth];

    public required string Name { get; init; }

    /// <summary>Some formats say so only after the last row.</summary>
    public bool IsHidden { get; set; }

    /// <summary>Whether the sheet had the header, and so was read to its end.</summary>
    public bool WasRead { get; set; }

    public override IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> TallMerges => tallMerges;

    protected ReadLimitTracker Budget => budget;

    public override Cell this[int position]
    {
        get
        {
            if (position >= Width)
                return default;

            var (text, number, format) = slots[position];
            if (number is { } value)
                return Show(value, format);
            return new Cell(CellText.Trim(text)) { Currency = format.Currency };
        }
    }

    protected void BeginRow(int line)
    {
        budget.SpendRows(1);

        // One far-off cell is a few bytes in the file, but makes its whole row slow to search.
        budget.SpendCells(Math.Max(0, Width - OrdinaryWidth));
        Array.Clear(slots, 0, Width);
        (Line, Width) = (line, 0);
    }

    /// <summary>Gives the current row's cells again, on the next line.</summary>
    protected void RepeatRow()
    {
        budget.SpendRows(1);
        budget.SpendCells(Math.Max(0, Width - OrdinaryWidth));
        Line++;
    }

    protected void AddTallMerge(int firstLine, int firstPosition, int lastPosition)
    {
        budget.SpendText(0);
        tallMerges.Add((firstLine, firstPosition, lastPosition));
    }

    /// <param name="currency">For a number that is stored as text under a currency format.</param>
    protected void SetText(int position, string text, string? currency = null)
    {
        if (text.Length > budget.Limits.MaxCellLength)
            throw budget.CellTooLong(Line);
        if (text.Length > 0)
            Set(position, new Slot(text, null, new CellFormat(NumberDisplay.Plain, Currency: currency)));
    }

    protected void SetNumber(int position, double number, CellFormat format) =>
        Set(position, double.IsFinite(number) ? new Slot(null, number, format) : new Slot("#NUM!", null, default));

    /// <summary>The inverse of <see cref="DateSpelling.FromSerial"/>, for a date that arrives already converted.</summary>
    protected void SetDate(int position, DateTime date, CellFormat format) =>
        SetNumber(
            position,
            (date - DateSpelling.FromSerial(0, Uses1904 == true).ToDateTime(default)).TotalDays,
            format.Display == NumberDisplay.Month ? format : new CellFormat(NumberDisplay.Date)
        );

    /// <summary>
    /// Takes the day of an ISO 8601 date and time. Anything else stays text, for its column to judge.
    /// </summary>
    protected void SetIsoDate(int position, string text, CellFormat format)
    {
        // A time of day is stored with a date near the start of the date system, and must not pass for a number.
        var day = text.Split('T')[0];
        var isDate = DateOnly.TryParseExact(day, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date);
        if (isDate && date.Year is > 1904 and < 4000)
            SetDate(position, date.ToDateTime(default), format);
        else
            SetText(position, text);
    }

    /// <summary>Takes a number as XML spells it. Anything else stays text, for its column to judge.</summary>
    protected void SetXmlNumber(int position, string text, CellFormat format)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            SetNumber(position, number, format);
        else
            SetText(position, text);
    }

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
        if (format.Display is NumberDisplay.Date or NumberDisplay.Month && number is >= FirstSerial and < LastSerial)
        {
            // Arithmetic on dates can leave one a hair short of midnight.
            var date = DateSpelling.FromSerial((int)(number + 1e-8), Uses1904 == true);

            // Excel stores a typed "Mar-25" as the first of March.
            var monthOnly = format.Display == NumberDisplay.Month && date.Day == 1;
            date.TryFormat(digits, out length, monthOnly ? "yyyy-MM" : "O", CultureInfo.InvariantCulture);
            return new Cell(digits.AsSpan(0, length), CellKind.Date);
        }

        if (double.IsInteger(number) && Math.Abs(number) < 1e18)
            ((long)number).TryFormat(
                digits,
                out length,
                format.Digits > 1 ? $"D{format.Digits}" : "D",
                CultureInfo.InvariantCulture
            );
        else
            number.TryFormat(digits, out length, "R", CultureInfo.InvariantCulture);

        return new Cell(
            digits.AsSpan(0, length),
            format.Display is NumberDisplay.Percentage or NumberDisplay.PercentSign
                ? CellKind.Percentage
                : CellKind.Number,
            format.Display == NumberDisplay.PercentSign ? Percent.ToFraction(number) : number
        )
        {
            Currency = format.Currency,
        };
    }

    private readonly record struct Slot(string? Text, double? Number, CellFormat Format);
}
