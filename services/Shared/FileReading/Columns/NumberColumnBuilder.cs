using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Mpi.FileReading;

/// <summary>
/// Builds a column of numbers, and decides for each part whether its decimal mark is a point or a comma.
/// </summary>
/// <remarks>
/// A cell such as 1,234 is ambiguous. It is first stored as if its mark were a decimal mark (1.234). When the part ends
/// and the real decimal mark is known, such cells are multiplied by 1,000 if necessary.
/// </remarks>
internal sealed class NumberColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private const string UnreadableRule = "unreadable-number";
    private const NumberTraits BothMarks = NumberTraits.Point | NumberTraits.Comma;

    // A column whose values are all below this holds rates or weights, so a value in the thousands is suspicious.
    private const double SmallNumberLimit = 100;

    private readonly ColumnStore<double> values = new(table);
    private readonly ColumnStore<byte> flags = new(table);
    private readonly CurrencyStore currencies = new(table);
    private NumberTraits seenTraits;

    // The current part's cells that have a mark, by the kind of mark and by whether it is certainly a decimal mark.
    private MarkTally points = new();
    private MarkTally commas = new();
    private MarkTally ambiguousPoints = new();
    private MarkTally ambiguousCommas = new();

    private string? placeholder;
    private (int Count, int FirstRow) missingMarkers;

    /// <summary>The decimal marks that appear unambiguously in the current part's cells.</summary>
    public NumberTraits ProvenMarks =>
        (points.Count > 0 ? NumberTraits.Point : 0) | (commas.Count > 0 ? NumberTraits.Comma : 0);

    /// <summary>Sets the currency that a row of units gives to the rows below it. Null clears it.</summary>
    public void SetUnitCurrency(string? currency) => currencies.SetDefault(currency);

    public override void Add(int row, in Cell cell, bool percentHeading)
    {
        if (cell.Kind is CellKind.Number or CellKind.Percentage)
        {
            var percent = cell.Kind == CellKind.Percentage;
            values[row] = percentHeading && !percent ? Percent.ToFraction(cell.Number) : cell.Number;
            var traits = NumberTraits.Filled | (percent || percentHeading ? NumberTraits.Percent : 0);
            TraitsOf(row) = traits;
            seenTraits |= traits;
            currencies.Set(row, CurrencySigns.CurrencyOfFormat(cell.Currency));
        }
        else if (
            cell.Kind == CellKind.Text
            && NumberSpelling.TryParse(
                cell.Text,
                percentHeading,
                Table.Layout.UsesVersion1Rules,
                out var value,
                out var found,
                out var currency
            )
        )
        {
            values[row] = value;
            TraitsOf(row) = found;
            seenTraits |= found;
            TallyFor(found)?.Add(row, cell.Text);
            currencies.Set(row, currency ?? CurrencySigns.CurrencyOfFormat(cell.Currency));
        }
        else if (IsSeries && cell.Text is ".")
        {
            missingMarkers = (missingMarkers.Count + 1, missingMarkers.Count == 0 ? row : missingMarkers.FirstRow);
        }
        else if (MeansNoValue(cell.Text))
        {
            placeholder ??= cell.Text.ToString();
        }
        else
        {
            (values[row], TraitsOf(row)) = (double.NaN, NumberTraits.Filled);
            if (!Table.Log.CountIfFull(UnreadableRule))
                Fault(UnreadableRule, row, cell.Text.ToString(), DescribeProblem(cell));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(int firstRow, VectorizedRowSplitter batch, int position, bool percentHeading)
    {
        var cells = batch.Column(position);
        var numbers = values.Rows(firstRow, batch.RowCount);
        var traits = MemoryMarshal.Cast<byte, NumberTraits>(flags.Rows(firstRow, batch.RowCount));
        // Parse straight from the bytes where possible. A cell is decoded only if the fast parsers reject it, or if its
        // text has to be kept as an example for messages.
        for (var row = percentHeading ? 0 : AddShortIntegers(cells, numbers, traits); row < numbers.Length; row++)
        {
            var (start, length) = cells[row];
            var text = cells.Bytes.Slice(start, length);
            if (!percentHeading && NumberSpelling.TryParseShort(text, out var whole))
                (numbers[row], traits[row]) = (whole, NumberTraits.Filled);
            else if (
                NumberSpelling.TryParsePlain(text, percentHeading, out var value, out var found)
                && TallyFor(found)?.TryCount() != false
            )
                (numbers[row], traits[row], seenTraits) = (value, found, seenTraits | found);
            else if (length > 0)
                AddDecoded(firstRow + row, batch, row, position, percentHeading);
        }
    }

    public override void EndPart(int firstRow, PartHints hints)
    {
        var mark = ChooseDecimalMark(hints);

        // Ambiguous cells that have the other mark are read as having a thousands separator.
        var grouped = mark == NumberTraits.Point ? ambiguousCommas : ambiguousPoints;
        var ungrouped = mark == NumberTraits.Point ? ambiguousPoints : ambiguousCommas;
        var ambiguous = grouped.Count > 0 ? grouped : ungrouped;
        if (ProvenMarks == BothMarks || ambiguous.Count > 0)
            ApplyDecimalMark(mark, firstRow);

        if (ProvenMarks == BothMarks)
            ReportMixedMarks(mark);
        ReportDecimalMark(mark, grouped, ambiguous, firstRow);

        // In comma-separated text a point is certainly a decimal point. Any other choice is reported as an assumption.
        var isStandard = hints.Separator == ',' && mark == NumberTraits.Point && grouped.Count == 0;
        if (ProvenMarks == 0 && mark != 0 && ambiguous.Count > 0 && !isStandard)
            ReportAssumedMark(mark, ambiguous.Examples[0], hints);

        ReportMissingMarkers();
        currencies.SetDefault(null);
        if (placeholder is not null)
            Table.Log.Note($"In {Column.Name}, '{placeholder}' is read as a blank cell.");
        (points, commas, ambiguousPoints, ambiguousCommas, placeholder) = (new(), new(), new(), new(), null);
    }

    public override TypedColumn Build()
    {
        var (numbers, traits) = (values.Build(), flags.Build());
        for (var row = traits.AsSpan().IndexOf((byte)NumberTraits.Blank); row >= 0 && row < traits.Count; row++)
            numbers[row] = traits[row] == (byte)NumberTraits.Blank ? double.NaN : numbers[row];
        return new NumberColumn(numbers, traits, (seenTraits & NumberTraits.Percent) != 0, currencies.Build(traits));
    }

    /// <summary>
    /// Adds the leading cells that have one or two digits, as columns of whole percentages do. It is a separate method
    /// so that the loop's variables fit in registers.
    /// </summary>
    /// <returns>The number of rows added.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int AddShortIntegers(
        VectorizedRowSplitter.Cells cells,
        Span<double> numbers,
        Span<NumberTraits> traits
    )
    {
        var row = 0;
        for (; row < numbers.Length; row++)
        {
            var (start, length) = cells[row];
            if (!NumberSpelling.TryParseShort(cells.Bytes.Slice(start, length), out var whole))
                break;
            numbers[row] = whole;
        }

        traits[..row].Fill(NumberTraits.Filled);
        return row;
    }

    private ref NumberTraits TraitsOf(int row) => ref Unsafe.As<byte, NumberTraits>(ref flags[row]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddDecoded(int row, VectorizedRowSplitter batch, int rowInBatch, int position, bool percentHeading)
    {
        if (batch.Cell(rowInBatch, position) is { IsBlank: false } cell)
            Add(row, cell, percentHeading);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private MarkTally? TallyFor(NumberTraits found)
    {
        if ((found & BothMarks) == 0)
            return null;

        var isPoint = (found & NumberTraits.Point) != 0;
        if ((found & NumberTraits.Ambiguous) != 0)
            return isPoint ? ambiguousPoints : ambiguousCommas;

        return isPoint ? points : commas;
    }

    /// <summary>Chooses the mark that most of the unambiguous cells have. A point wins a tie.</summary>
    /// <returns>0 if neither the column nor the rest of the part decides it.</returns>
    private NumberTraits ChooseDecimalMark(PartHints hints)
    {
        if (ProvenMarks == 0)
            return MarkFromContext(hints);

        return commas.Count > points.Count ? NumberTraits.Comma : NumberTraits.Point;
    }

    private void ReportMixedMarks(NumberTraits mark)
    {
        var (majority, minority) = mark == NumberTraits.Point ? (points, commas) : (commas, points);
        var example = majority.Examples[0];
        var problem =
            $"does not have the decimal {MarkName(mark)} that the column has elsewhere ('{example.Text}' on line "
            + $"{Table.LineOf(example.Row)}). Use one decimal mark throughout.";
        FaultEach("mixed-decimal-marks", minority, problem);
    }

    /// <summary>Reports the ambiguous cells as faults if they are unsafe to read, or else notes the mark.</summary>
    private void ReportDecimalMark(NumberTraits mark, MarkTally grouped, MarkTally ambiguous, int firstRow)
    {
        if (grouped.Count > 0 && grouped.Count < points.Count + commas.Count && OthersAreSmall(mark, firstRow))
        {
            FaultEach(
                "ambiguous-number",
                grouped,
                "would be read as a number in the thousands, because the column uses a decimal "
                    + $"{MarkName(mark)}, but the column's other numbers are small. "
                    + $"Write it with a decimal {MarkName(mark)} and no other mark."
            );
        }
        else if (mark == 0 && ambiguous.Examples is [var (row, text), ..])
        {
            Fault(
                "ambiguous-number",
                row,
                text,
                "may have three decimals or a thousands separator, and nothing in the file shows which. "
                    + "Write the column without thousands separators, and with more or fewer than three decimals."
            );
        }
        else if (mark == NumberTraits.Comma && commas.Count + ambiguous.Count > 0)
        {
            Table.Log.Note($"{Column.Name} is read with a decimal comma.");
        }
        else if ((ProvenMarks == 0 || grouped.Count > 0) && ambiguous.Examples is [var example, ..])
        {
            Table.Log.Note(
                $"{Column.Name} is read with a decimal point, so '{example.Text}' is {values[example.Row]}."
            );
        }
    }

    private void FaultEach(string rule, MarkTally cells, string problem)
    {
        cells.Examples.ForEach(cell => Fault(rule, cell.Row, cell.Text, problem));
        Table.Log.CountUnlisted(rule, cells.Count - cells.Examples.Count);
    }

    private void ReportAssumedMark(NumberTraits mark, (int Row, string Text) example, PartHints hints)
    {
        var reason =
            hints.DecimalMarks != 0
                ? "the other columns have one"
                : $"the file is separated by {(hints.Separator == ',' ? "commas" : "semicolons")}";
        Assume(
            "assumed-decimal-mark",
            isDoubtful: false,
            example.Row,
            $"{Column.Name} is read with a decimal {MarkName(mark)}, because {reason}, so '{example.Text}' is "
                + $"{values[example.Row]}. If that is wrong, write the column without thousands separators, and with "
                + "more or fewer than three decimals."
        );
    }

    private void ReportMissingMarkers()
    {
        if (missingMarkers.Count == 0)
            return;

        Assume(
            "missing-marker",
            isDoubtful: false,
            missingMarkers.FirstRow,
            $"In {Column.Name}, '.' is read as a missing value in {MessageText.Count(missingMarkers.Count, "row")}."
        );
        missingMarkers = default;
    }

    private static string MarkName(NumberTraits mark) => mark == NumberTraits.Point ? "point" : "comma";

    private static string DescribeProblem(in Cell cell)
    {
        if (cell.Kind == CellKind.Date)
            return "is formatted as a date. Enter it again as a number.";

        return CellText.IsSpreadsheetError(cell.Text)
            ? CellText.SpreadsheetErrorProblem
            : "is not a number. Write it like 1234.56, -0.0123 or 1.23%.";
    }

    /// <summary>
    /// Whether the text is a placeholder for a missing value. R and Python write NA and NaN. A dash is accepted only in
    /// an optional column, because it may also mean zero.
    /// </summary>
    private bool MeansNoValue(ReadOnlySpan<char> text) =>
        text is "NA" or "NaN" or "nan"
        || ((Column.HasGaps || !Column.Required) && text is "n/a" or "N/A" or "n.a." or "NULL" or "null" or "None")
        || (!Column.Required && text.Trim("£$€ ") is "-" or "--" or "\u2013" or "\u2014");

    /// <summary>
    /// Infers the decimal mark from the other columns, or failing that from the separator: files separated by
    /// semicolons usually have decimal commas.
    /// </summary>
    private NumberTraits MarkFromContext(PartHints hints) =>
        hints switch
        {
            { DecimalMarks: BothMarks } => 0,
            { DecimalMarks: not 0 } => hints.DecimalMarks,
            { Separator: ',' } => NumberTraits.Point,
            { Separator: ';' } when ambiguousPoints.Count == 0 => NumberTraits.Comma,
            _ => 0,
        };

    private bool OthersAreSmall(NumberTraits mark, int firstRow) =>
        !Enumerable
            .Range(firstRow, Table.Rows - firstRow)
            .Any(row => Math.Abs(values[row]) >= SmallNumberLimit && (TraitsOf(row) & BothMarks & ~mark) == 0);

    /// <summary>
    /// Corrects the cells whose mark is not the chosen decimal mark. An ambiguous one had a thousands separator, so it
    /// is multiplied by 1,000. Any other becomes NaN, as does every marked cell if no mark was chosen.
    /// </summary>
    private void ApplyDecimalMark(NumberTraits mark, int firstRow)
    {
        for (var row = firstRow; row < Table.Rows; row++)
        {
            var found = TraitsOf(row);
            if ((found & BothMarks) == 0 || (found & mark) != 0)
                continue;

            var hasThousandsSeparator = mark != 0 && (found & NumberTraits.Ambiguous) != 0;
            values[row] = hasThousandsSeparator ? Math.Round(values[row] * 1000) : double.NaN;
        }
    }

    /// <summary>
    /// Counts the cells that have one kind of mark, and keeps as many examples as could be listed as faults.
    /// </summary>
    private sealed class MarkTally
    {
        public int Count { get; private set; }

        public List<(int Row, string Text)> Examples { get; } = [];

        /// <summary>
        /// Counts a cell without its text. Returns false, and counts nothing, while examples are still needed.
        /// </summary>
        public bool TryCount() => Count >= ReadingLog.MaxFaultsPerRule && ++Count > 0;

        public void Add(int row, ReadOnlySpan<char> text)
        {
            if (Count++ < ReadingLog.MaxFaultsPerRule)
                Examples.Add((row, text.ToString()));
        }
    }
}
