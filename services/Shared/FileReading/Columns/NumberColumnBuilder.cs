using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Mpi.FileReading;

/// <summary>Reads a column of numbers with one decimal mark for each part.</summary>
internal sealed class NumberColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private const string Unreadable = "unreadable-number";
    private const NumberTraits Marks = NumberTraits.Point | NumberTraits.Comma;

    // A column that stays below this holds rates or weights, in which thousands are not to be expected.
    private const double SmallNumbers = 100;

    private readonly ColumnStore<double> values = new(table);
    private readonly ColumnStore<byte> flags = new(table);
    private readonly CurrencyStore currencies = new(table);
    private NumberTraits seen;
    private Witnesses points = new(),
        commas = new(),
        ambiguousPoints = new(),
        ambiguousCommas = new();
    private string? placeholder;
    private (int Count, int FirstRow) missingMarkers;

    /// <summary>The decimal marks that this part's cells prove.</summary>
    public NumberTraits ProvenMarks =>
        (points.Count > 0 ? NumberTraits.Point : 0) | (commas.Count > 0 ? NumberTraits.Comma : 0);

    /// <summary>Takes the currency that a row of units gives the rows below it, or null where that ends.</summary>
    public void SetUnitCurrency(string? currency) => currencies.SetUnit(currency);

    public override void Add(int row, in Cell cell, bool percentHeading)
    {
        if (cell.Kind is CellKind.Number or CellKind.Percentage)
        {
            var percent = cell.Kind == CellKind.Percentage;
            values[row] = percentHeading && !percent ? Percent.ToFraction(cell.Number) : cell.Number;
            seen |= TraitsOf(row) = NumberTraits.Filled | (percent || percentHeading ? NumberTraits.Percent : 0);
            currencies.Set(row, CurrencySigns.CurrencyOfFormat(cell.Currency));
        }
        else if (
            cell.Kind == CellKind.Text
            && NumberSpelling.TryParse(
                cell.Text,
                percentHeading,
                Table.Layout.ReadsAsVersion1,
                out var value,
                out var found,
                out var currency
            )
        )
        {
            (values[row], TraitsOf(row), seen) = (value, found, seen | found);
            WitnessesOf(found)?.Add(row, cell.Text);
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
            if (!Table.Log.CountIfFull(Unreadable))
                Fault(Unreadable, row, cell.Text.ToString(), Problem(cell));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(int firstRow, VectorizedRowSplitter run, int position, bool percentHeading)
    {
        var cells = run.Column(position);
        var numbers = values.Rows(firstRow, run.Rows);
        var traits = MemoryMarshal.Cast<byte, NumberTraits>(flags.Rows(firstRow, run.Rows));
        for (var row = percentHeading ? 0 : AddShort(cells, numbers, traits); row < numbers.Length; row++)
        {
            var (start, length) = cells[row];
            var text = cells.Bytes.Slice(start, length);
            if (!percentHeading && NumberSpelling.TryParseShort(text, out var whole))
                (numbers[row], traits[row]) = (whole, NumberTraits.Filled);
            else if (
                NumberSpelling.TryParsePlain(text, percentHeading, out var value, out var found)
                && WitnessesOf(found)?.TryCount() != false
            )
                (numbers[row], traits[row], seen) = (value, found, seen | found);
            else if (length > 0)
                AddDecoded(firstRow + row, run, row, position, percentHeading);
        }
    }

    public override void EndPart(int firstRow, PartHints hints)
    {
        var mark =
            ProvenMarks == 0 ? MarkFromContext(hints)
            : commas.Count > points.Count ? NumberTraits.Comma
            : NumberTraits.Point;
        var grouped = mark == NumberTraits.Point ? ambiguousCommas : ambiguousPoints;
        var ambiguous =
            grouped.Count > 0 ? grouped
            : mark == NumberTraits.Point ? ambiguousPoints
            : ambiguousCommas;
        if (ProvenMarks == Marks || ambiguous.Count > 0)
            Apply(mark, firstRow);

        if (ProvenMarks == Marks)
        {
            var (usual, odd) = mark == NumberTraits.Point ? (points, commas) : (commas, points);
            var problem =
                $"does not have the decimal {Name(mark)} that the column has elsewhere ('{usual.First[0].Text}' on line "
                + $"{Table.LineOf(usual.First[0].Row)}). Use one decimal mark throughout.";
            FaultEach("mixed-decimal-marks", odd, problem);
        }

        if (grouped.Count > 0 && grouped.Count < points.Count + commas.Count && OthersAreSmall(mark, firstRow))
        {
            FaultEach(
                "ambiguous-number",
                grouped,
                "would be in the thousands, as the column has "
                    + $"a decimal {Name(mark)}, but its other numbers are small. "
                    + $"Write it with a decimal {Name(mark)} and no other mark."
            );
        }
        else if (mark == 0 && ambiguous.First is [var (row, text), ..])
        {
            Fault(
                "ambiguous-number",
                row,
                text,
                "may have three decimals or a thousands separator, and nothing in the file says which. "
                    + "Write the column without thousands separators, and with more or fewer decimals."
            );
        }
        else if (mark == NumberTraits.Comma && commas.Count + ambiguous.Count > 0)
        {
            Table.Log.Note($"{Column.Name} is read with a decimal comma.");
        }
        else if ((ProvenMarks == 0 || grouped.Count > 0) && ambiguous.First is [var example, ..])
        {
            Table.Log.Note(
                $"{Column.Name} is read with a decimal point, so '{example.Text}' is {values[example.Row]}."
            );
        }

        // A point in comma-separated text is a decimal point beyond doubt. Any other mark there is still a guess.
        var isStandard = hints.Separator == ',' && mark == NumberTraits.Point && grouped.Count == 0;
        if (ProvenMarks == 0 && mark != 0 && ambiguous.Count > 0 && !isStandard)
            AssumeMark(mark, ambiguous.First[0], hints);

        ReportMissingMarkers();
        currencies.SetUnit(null);
        if (placeholder is not null)
            Table.Log.Note($"In {Column.Name}, '{placeholder}' is read as a blank cell.");
        (points, commas, ambiguousPoints, ambiguousCommas, placeholder) = (new(), new(), new(), new(), null);
    }

    public override TypedColumn Build()
    {
        var (numbers, traits) = (values.Build(), flags.Build());
        for (var row = traits.AsSpan().IndexOf((byte)NumberTraits.Blank); row >= 0 && row < traits.Count; row++)
            numbers[row] = traits[row] == (byte)NumberTraits.Blank ? double.NaN : numbers[row];
        return new NumberColumn(numbers, traits, (seen & NumberTraits.Percent) != 0, currencies.Build(traits));
    }

    /// <summary>A loop of its own, small enough for registers, for the columns of whole percentages.</summary>
    /// <returns>How many rows it took.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int AddShort(VectorizedRowSplitter.Cells cells, Span<double> numbers, Span<NumberTraits> traits)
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
    private void AddDecoded(int row, VectorizedRowSplitter run, int rowInRun, int position, bool percentHeading)
    {
        if (run.Cell(rowInRun, position) is { IsBlank: false } cell)
            Add(row, cell, percentHeading);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Witnesses? WitnessesOf(NumberTraits found) =>
        (found & Marks) == 0 ? null
        : (found & NumberTraits.Ambiguous) != 0
            ? (found & NumberTraits.Point) != 0 ? ambiguousPoints
                : ambiguousCommas
        : (found & NumberTraits.Point) != 0 ? points
        : commas;

    private void FaultEach(string rule, Witnesses cells, string problem)
    {
        cells.First.ForEach(cell => Fault(rule, cell.Row, cell.Text, problem));
        Table.Log.CountUnlisted(rule, cells.Count - cells.First.Count);
    }

    private void AssumeMark(NumberTraits mark, (int Row, string Text) example, PartHints hints)
    {
        var reason =
            hints.DecimalMarks != 0
                ? "the other columns have one"
                : $"the file is separated by {(hints.Separator == ',' ? "commas" : "semicolons")}";
        Assume(
            "assumed-decimal-mark",
            isDoubtful: false,
            example.Row,
            $"{Column.Name} is read with a decimal {Name(mark)}, because {reason}, so '{example.Text}' is "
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

    private static string Name(NumberTraits mark) => mark == NumberTraits.Point ? "point" : "comma";

    private static string Problem(in Cell cell) =>
        cell.Kind == CellKind.Date ? "is formatted as a date. Enter it again as a number."
        : CellText.IsSpreadsheetError(cell.Text) ? CellText.SpreadsheetErrorProblem
        : "is not a number. Write it like 1234.56, -0.0123 or 1.23%.";

    /// <summary>NA and NaN are how R and Python write a gap. A dash passes only in an optional column: it may also mean zero.</summary>
    private bool MeansNoValue(ReadOnlySpan<char> text) =>
        text is "NA" or "NaN" or "nan"
        || ((Column.HasGaps || !Column.Required) && text is "n/a" or "N/A" or "n.a." or "NULL" or "null" or "None")
        || (!Column.Required && text.Trim("£$€ ") is "-" or "--" or "\u2013" or "\u2014");

    /// <summary>The other columns decide, and failing them the separator: semicolons go with decimal commas.</summary>
    private NumberTraits MarkFromContext(PartHints hints) =>
        hints switch
        {
            { DecimalMarks: Marks } => 0,
            { DecimalMarks: not 0 } => hints.DecimalMarks,
            { Separator: ',' } => NumberTraits.Point,
            { Separator: ';' } when ambiguousPoints.Count == 0 => NumberTraits.Comma,
            _ => 0,
        };

    private bool OthersAreSmall(NumberTraits mark, int firstRow) =>
        !Enumerable
            .Range(firstRow, Table.Rows - firstRow)
            .Any(row => Math.Abs(values[row]) >= SmallNumbers && (TraitsOf(row) & Marks & ~mark) == 0);

    private void Apply(NumberTraits mark, int firstRow)
    {
        for (var row = firstRow; row < Table.Rows; row++)
        {
            var found = TraitsOf(row);
            if ((found & Marks) != 0 && (found & mark) == 0)
                values[row] =
                    mark != 0 && (found & NumberTraits.Ambiguous) != 0 ? Math.Round(values[row] * 1000) : double.NaN;
        }
    }

    /// <summary>Counts the cells with one kind of spelling, and keeps as many as could be reported.</summary>
    private sealed class Witnesses
    {
        public int Count { get; private set; }

        public List<(int Row, string Text)> First { get; } = [];

        /// <summary>Counts a cell, unless it is one whose text must be kept.</summary>
        public bool TryCount() => Count >= ReadingLog.MaxFaultsPerRule && ++Count > 0;

        public void Add(int row, ReadOnlySpan<char> text)
        {
            if (Count++ < ReadingLog.MaxFaultsPerRule)
                First.Add((row, text.ToString()));
        }
    }
}
