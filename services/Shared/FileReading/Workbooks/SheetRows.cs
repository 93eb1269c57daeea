using System.Globalization;

namespace Mpi.FileReading;

/// <summary>
/// The base class for reading a sheet in any workbook format. A subclass fills in the current row with the Set methods,
/// and this class converts its values to <see cref="Cell"/>s.
/// </summary>
internal abstract class SheetRows(ReadLimitTracker limitTracker) : RowSource
{
    private const int MaxNumberLength = 40;
    private const int OrdinaryWidth = 256;

    // The serial numbers that are read as dates: from 1 March 1900, after Excel's fictitious leap day, to a bound
    // well within the range of DateOnly.
    private const double FirstSerial = 61;
    private const double LastSerial = 1_000_000;

    private readonly char[] textBuffer = new char[MaxNumberLength];
    private readonly List<(int, int, int)> verticalMerges = [];
    private CellValue[] cells = new CellValue[OrdinaryWidth];

    public required string Name { get; init; }

    /// <summary>Whether the sheet is hidden. Some formats state this only after the last row.</summary>
    public bool IsHidden { get; set; }

    /// <summary>Whether the sheet had the header, and so was read to its end.</summary>
    public bool WasRead { get; set; }

    public override IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> VerticalMerges => verticalMerges;

    protected ReadLimitTracker LimitTracker => limitTracker;

    public override Cell this[int position]
    {
        get
        {
            if (position >= Width)
                return default;

            var (text, number, format) = cells[position];
            if (number is { } value)
                return ToCell(value, format);
            return new Cell(CellText.Trim(text)) { Currency = format.Currency };
        }
    }

    protected void BeginRow(int line)
    {
        limitTracker.CountRows(1);

        // Count very wide rows against the cell limit. One cell in a distant column takes only a few bytes in the file,
        // but makes its whole row slow to search.
        limitTracker.CountCells(Math.Max(0, Width - OrdinaryWidth));
        Array.Clear(cells, 0, Width);
        (Line, Width) = (line, 0);
    }

    /// <summary>Repeats the current row's cells on the next line.</summary>
    protected void RepeatRow()
    {
        limitTracker.CountRows(1);
        limitTracker.CountCells(Math.Max(0, Width - OrdinaryWidth));
        Line++;
    }

    protected void AddVerticalMerge(int firstLine, int firstPosition, int lastPosition)
    {
        limitTracker.CountText(0);
        verticalMerges.Add((firstLine, firstPosition, lastPosition));
    }

    /// <param name="currency">For a number that is stored as text under a currency format.</param>
    protected void SetText(int position, string text, string? currency = null)
    {
        if (text.Length > limitTracker.Limits.MaxCellLength)
            throw limitTracker.CellTooLong(Line);
        if (text.Length > 0)
            Set(position, new CellValue(text, null, new CellFormat(NumberDisplay.Plain, Currency: currency)));
    }

    protected void SetNumber(int position, double number, CellFormat format) =>
        Set(
            position,
            double.IsFinite(number) ? new CellValue(null, number, format) : new CellValue("#NUM!", null, default)
        );

    /// <summary>
    /// Sets a cell to a date that the format has already converted, by applying the inverse of
    /// <see cref="DateSpelling.FromSerial"/>.
    /// </summary>
    protected void SetDate(int position, DateTime date, CellFormat format) =>
        SetNumber(
            position,
            (date - DateSpelling.FromSerial(0, Uses1904DateSystem == true).ToDateTime(default)).TotalDays,
            format.Display == NumberDisplay.Month ? format : new CellFormat(NumberDisplay.Date)
        );

    /// <summary>
    /// Sets a cell to the date of an ISO 8601 date and time. Anything else is kept as text, for the column's builder to
    /// parse or report.
    /// </summary>
    protected void SetIsoDate(int position, string text, CellFormat format)
    {
        // A time of day is stored with a date near the start of the date system, and must not be read as a number.
        var day = text.Split('T')[0];
        var isDate = DateOnly.TryParseExact(day, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date);
        if (isDate && date.Year is > 1904 and < 4000)
            SetDate(position, date.ToDateTime(default), format);
        else
            SetText(position, text);
    }

    /// <summary>
    /// Sets a cell to a number in XML's notation. Anything else is kept as text, for the column's builder to parse or
    /// report.
    /// </summary>
    protected void SetXmlNumber(int position, string text, CellFormat format)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            SetNumber(position, number, format);
        else
            SetText(position, text);
    }

    private void Set(int position, CellValue cell)
    {
        if (position >= limitTracker.Limits.MaxColumns)
            throw limitTracker.TooManyColumns(Line);
        if (position >= cells.Length)
            Array.Resize(ref cells, 2 * position);

        cells[position] = cell;
        Width = Math.Max(Width, position + 1);
    }

    private Cell ToCell(double number, CellFormat format)
    {
        int length;
        if (format.Display is NumberDisplay.Date or NumberDisplay.Month && number is >= FirstSerial and < LastSerial)
        {
            // Date arithmetic can leave a value slightly before midnight, so add a small tolerance before truncating.
            var date = DateSpelling.FromSerial((int)(number + 1e-8), Uses1904DateSystem == true);

            // Excel stores a typed "Mar-25" as the first of March.
            var monthOnly = format.Display == NumberDisplay.Month && date.Day == 1;
            date.TryFormat(textBuffer, out length, monthOnly ? "yyyy-MM" : "O", CultureInfo.InvariantCulture);
            return new Cell(textBuffer.AsSpan(0, length), CellKind.Date);
        }

        if (double.IsInteger(number) && Math.Abs(number) < 1e18)
        {
            var integerFormat = format.Digits > 1 ? $"D{format.Digits}" : "D";
            ((long)number).TryFormat(textBuffer, out length, integerFormat, CultureInfo.InvariantCulture);
        }
        else
        {
            number.TryFormat(textBuffer, out length, "R", CultureInfo.InvariantCulture);
        }

        var isPercentage = format.Display is NumberDisplay.Percentage or NumberDisplay.PercentSign;
        var kind = isPercentage ? CellKind.Percentage : CellKind.Number;
        var value = format.Display == NumberDisplay.PercentSign ? Percent.ToFraction(number) : number;
        return new Cell(textBuffer.AsSpan(0, length), kind, value) { Currency = format.Currency };
    }

    private readonly record struct CellValue(string? Text, double? Number, CellFormat Format);
}
