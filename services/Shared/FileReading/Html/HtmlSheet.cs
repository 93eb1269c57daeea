namespace Mpi.FileReading;

/// <summary>Reads the rows of one HTML table.</summary>
/// <remarks>
/// A cell is read as text, by the same rules as in a CSV, unless it has a saved number or a format. If those contradict
/// the text, the text is used, because it is what the sender saw.
/// </remarks>
internal sealed class HtmlSheet(
    HtmlTable table,
    HtmlStyles styles,
    bool? uses1904DateSystem,
    ReadLimitTracker limitTracker
) : SheetRows(limitTracker)
{
    private const double LastSerial = 1_000_000;

    private int nextCell;

    public override bool? Uses1904DateSystem => uses1904DateSystem;

    public override IEnumerable<(int FirstLine, int FirstPosition, int LastPosition)> VerticalMerges =>
        table.VerticalMerges;

    public IEnumerable<HtmlCell> CellsWithTables => table.Cells.Where(cell => cell.HoldsTable);

    public override bool MoveNext()
    {
        if (Line == table.Rows)
            return false;

        BeginRow(Line + 1);
        for (; nextCell < table.Cells.Count && table.Cells[nextCell].Line == Line; nextCell++)
        {
            var cell = table.Cells[nextCell];
            var format = styles.FormatOf(cell);
            if (cell.Number is not { } number || !TrySetSaved(cell, number, format))
                SetShown(cell, format ?? default);
        }

        return true;
    }

    /// <summary>
    /// Converts a serial number to a date, in whichever date system agrees with the cell's text. Null if neither does.
    /// </summary>
    private static DateOnly? ShownDate(double serial, string text, out NumberDisplay display)
    {
        display = NumberDisplay.Date;
        if (serial is not (>= 1 and < LastSerial) || !text.AsSpan().ContainsAnyInRange('0', '9'))
            return null;

        var shown = DateSpelling.Parse(text);
        display = shown.MonthOnly is null ? NumberDisplay.Date : NumberDisplay.Month;
        foreach (var in1904 in (ReadOnlySpan<bool>)[false, true])
        {
            var date = DateSpelling.FromSerial((int)(serial + 1e-8), in1904);
            var isInMonth = shown.MonthOnly is { } month && (month.Year, month.Month) == (date.Year, date.Month);
            if (isInMonth || date == shown.Unambiguous || date == shown.DayFirst || date == shown.MonthFirst)
                return date;
        }

        return null;
    }

    /// <summary>Whether text such as 1.2% was rounded from 0.0123 or from 1.23. Null if both fit, or neither.</summary>
    private static NumberDisplay? PercentDisplay(double number, string text)
    {
        if (!NumberSpelling.TryParse(text, percent: false, useVersion1Rules: false, out var fraction, out _, out _))
            return null;

        var mark = text.AsSpan().LastIndexOfAny('.', ',');
        var decimals = mark < 0 ? 0 : text[mark..].Count(char.IsAsciiDigit);
        var rounding = 0.501 * Math.Pow(10, -decimals - 2);
        return (Math.Abs(number - fraction) <= rounding, Math.Abs((number / 100) - fraction) <= rounding) switch
        {
            (true, false) => NumberDisplay.Percentage,
            (false, true) => NumberDisplay.PercentSign,
            _ => null,
        };
    }

    /// <summary>
    /// The format with which to use the saved number instead of the text, or null if the text must be used.
    /// </summary>
    private static CellFormat? FormatOfSaved(double number, string text, CellFormat? declared)
    {
        if (declared is { Display: NumberDisplay.Date or NumberDisplay.Month } || text is "TRUE" or "FALSE")
            return null;
        if (declared is { Display: NumberDisplay.Percentage or NumberDisplay.PercentSign } or { Currency: not null })
            return declared;
        if (text.Contains('%'))
            return PercentDisplay(number, text) is { } display ? new CellFormat(display) : null;

        // Digits that do not parse as a number may be a date in an unknown format. Text without digits is a dash or
        // ####.
        var hasDigits = text.AsSpan().ContainsAnyInRange('0', '9');
        var fits = hasDigits
            ? NumberSpelling.TryParse(text, percent: false, useVersion1Rules: false, out _, out _, out _)
            : declared is not null || number == 0 || text.Length == 0;
        return fits ? (declared ?? default) with { Currency = CurrencyMark.InText(text) } : null;
    }

    private bool TrySetSaved(HtmlCell cell, double number, CellFormat? declared)
    {
        if (CellText.IsSpreadsheetError(cell.Text) && cell.Text.AsSpan().ContainsAnyExcept('#'))
            return false;

        if (ShownDate(number, cell.Text, out var display) is { } date)
            SetDate(cell.Position, date.ToDateTime(default), new CellFormat(display));
        else if (FormatOfSaved(number, cell.Text, declared) is { } format)
            SetNumber(cell.Position, number, format);
        else if (cell.Text.Length == 0)
            SetText(cell.Position, "####");
        else
            return false;

        return true;
    }

    private void SetShown(HtmlCell cell, CellFormat format)
    {
        // Exporters write 0.0123 under a percent format, and leave it to Excel to show 1.23%.
        var lacksPercentSign =
            format.Display is NumberDisplay.Percentage or NumberDisplay.PercentSign && !cell.Text.Contains('%');
        if (
            !lacksPercentSign
            || !NumberSpelling.TryParse(
                cell.Text,
                percent: false,
                useVersion1Rules: false,
                out var number,
                out var traits,
                out _
            )
        )
            SetText(cell.Position, cell.Text, format.Currency);
        else if (traits.HasFlag(NumberTraits.Ambiguous))
            SetText(cell.Position, $"{cell.Text} (formatted as a percentage)");
        else
            SetNumber(cell.Position, number, format);
    }
}
