namespace Mpi.FileReading;

/// <summary>
/// Builds a column of dates. While a part is read, each row stores only the code of its text. The distinct texts are
/// parsed when the part ends, because the order of day and month depends on all of them.
/// </summary>
internal sealed class DateColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private readonly ColumnStore<int> codes = new(table);

    // The dates of all finished parts. The current part's codes continue after them.
    private readonly List<DateOnly?> resolvedDates = [];
    private CodeCache cache = new();
    private TextPool texts = new(table.LimitTracker);

    public override void Add(int row, in Cell cell, bool percentHeading) => AddCell(row, cell);

    public override void Add(int firstRow, VectorizedRowSplitter batch, int position, bool percentHeading) =>
        cache.Fill(codes.Rows(firstRow, batch.RowCount), batch, position, row =>
            AddCell(firstRow + row, batch.Cell(row, position))
        );

    public override void EndPart(int firstRow, PartHints hints)
    {
        DateSpelling[] spellings = [.. texts.Texts.Select(DateSpelling.Parse)];
        var convention = ChooseConvention(spellings, hints);
        var dates = Array.ConvertAll(spellings, convention.Read);
        ReportUnreadable(firstRow, spellings, dates, convention);
        NoteConvention(spellings, convention);
        if (convention.IsAssumed)
            ReportAssumedDayFirst(firstRow, spellings);
        if (convention.Uses1904DateSystem && hints.Uses1904DateSystem is null)
            ReportAssumed1904(firstRow, spellings, dates);
        ReportTimeZone(firstRow, dates);
        if (IsSeries && MonthlyFirsts.Find(spellings, convention) is { } firsts)
            dates = MoveToMonthEnds(firstRow, dates, firsts);

        resolvedDates.AddRange(dates);
        (texts, cache) = (new TextPool(Table.LimitTracker), new CodeCache());
    }

    public override TypedColumn Build() => new DateColumn(resolvedDates, codes.Build());

    /// <returns>The cell's one-based code, or 0 if it is blank.</returns>
    private int AddCell(int row, in Cell cell)
    {
        if (cell.IsBlank)
            return 0;

        return codes[row] = resolvedDates.Count + texts.CodeOf(cell.Text) + 1;
    }

    /// <summary>The index of a row's text among the current part's distinct texts. Negative for a blank cell.</summary>
    private int SpellingOf(int row) => codes[row] - 1 - resolvedDates.Count;

    /// <summary>The rows of the current part whose spelling, identified by its index, passes the test.</summary>
    private IEnumerable<int> RowsWhere(int firstRow, Predicate<int> test)
    {
        bool[] passes = [.. Enumerable.Range(0, texts.Texts.Count).Select(spelling => test(spelling))];
        if (!passes.Contains(true))
            yield break;

        for (var row = firstRow; row < Table.Rows; row++)
        {
            var spelling = SpellingOf(row);
            if (spelling >= 0 && passes[spelling])
                yield return row;
        }
    }

    private string ExcerptOf(int row) => MessageText.Excerpt(texts.Texts[SpellingOf(row)]);

    private DateConvention ChooseConvention(DateSpelling[] spellings, PartHints hints)
    {
        var convention = DateConvention.Choose(spellings, Column.Kind == ColumnKind.MonthEnd, hints.Uses1904DateSystem);
        if (!Table.Layout.UsesVersion1Rules)
            convention = convention.WithStated(Table.Layout.DateOrder);
        return IsSeries ? MonthlyFirsts.ResolveOrder(spellings, convention) : convention;
    }

    private void ReportUnreadable(int firstRow, DateSpelling[] spellings, DateOnly?[] dates, DateConvention convention)
    {
        var problems = new DateProblem?[spellings.Length];
        foreach (var row in RowsWhere(firstRow, spelling => dates[spelling] is null))
        {
            var spelling = SpellingOf(row);
            var problem = problems[spelling] ??= DateProblem.Of(texts.Texts[spelling], spellings[spelling], convention);
            if (!Table.Log.CountIfFull(problem.Rule))
                Fault(problem.Rule, row, texts.Texts[spelling], problem.Message);
        }
    }

    private void ReportAssumedDayFirst(int firstRow, DateSpelling[] spellings)
    {
        var row = RowsWhere(firstRow, spelling => spellings[spelling].DayFirst != spellings[spelling].MonthFirst)
            .First();
        var example = spellings[SpellingOf(row)];
        Assume(
            "assumed-date-order",
            isDoubtful: true,
            row,
            $"The dates in {Column.Name} could have the day or the month first, and are read day first, "
                + $"as DD/MM/YYYY: '{ExcerptOf(row)}' is {example.DayFirst:d MMMM yyyy}, "
                + $"not {example.MonthFirst:d MMMM yyyy}. To remove the doubt, write the dates like 2025-01-31."
        );
    }

    private void ReportAssumed1904(int firstRow, DateSpelling[] spellings, DateOnly?[] dates)
    {
        var row = RowsWhere(firstRow, spelling => spellings[spelling].Serial is not null).First();
        Assume(
            "assumed-date-system",
            isDoubtful: false,
            row,
            $"Numbers in {Column.Name} are read in Excel's 1904 date system, "
                + $"because only that system makes them all month ends: '{ExcerptOf(row)}' is "
                + $"{dates[SpellingOf(row)]:d MMMM yyyy}. If that is wrong, write the dates like 2025-01-31."
        );
    }

    private void ReportTimeZone(int firstRow, DateOnly?[] dates)
    {
        var rows = RowsWhere(firstRow, IsSuspect);
        var count = rows.Count();
        if (count == 0)
            return;

        var row = rows.First();
        Assume(
            "time-zone",
            isDoubtful: true,
            row,
            $"{Column.Name} has the time 23:00 with a time zone in {MessageText.Count(count, "row")}, such as "
                + $"'{ExcerptOf(row)}'. That is probably midnight of the next day in another time zone, but the date is "
                + "read as written. Export the dates in local time, or without a time."
        );

        bool IsSuspect(int spelling) =>
            dates[spelling] is not null && DateSpelling.IsHourBeforeMidnight(texts.Texts[spelling]);
    }

    private DateOnly?[] MoveToMonthEnds(int firstRow, DateOnly?[] dates, MonthlyFirsts firsts)
    {
        var moved = Array.ConvertAll(dates, firsts.ToMonthEnd);
        var row = RowsWhere(firstRow, spelling => moved[spelling] != dates[spelling]).First();
        Assume(
            "first-of-month",
            isDoubtful: false,
            row,
            $"The dates in {Column.Name} are the first days of consecutive months, so each is read as its "
                + $"month's last day: '{ExcerptOf(row)}' is {moved[SpellingOf(row)]:d MMMM yyyy}. "
                + "If a row belongs to the month before, date it on that month's last day."
        );
        return moved;
    }

    private void NoteConvention(DateSpelling[] spellings, DateConvention convention)
    {
        var orderApplies =
            convention.Order != DateOrder.Unknown
            && spellings.Any(spelling => (spelling.DayFirst ?? spelling.MonthFirst) is not null);
        if (orderApplies)
        {
            var first = convention.Order switch
            {
                DateOrder.DayFirst => "day",
                DateOrder.MonthFirst => "month",
                _ => "year",
            };
            var caveat = convention.IsAssumed
                ? ", because DD/MM/YYYY is the standard. Its dates would also be valid with the month first"
                : "";
            Table.Log.Note($"{Column.Name} is read with the {first} first{caveat}.");
        }

        if (spellings.Any(spelling => spelling.Serial is not null))
            Table.Log.Note(
                $"Numbers in {Column.Name} are read as dates in Excel's {(convention.Uses1904DateSystem ? 1904 : 1900)} date system."
            );
        if (convention.AllowsMonthOnly && spellings.Any(spelling => spelling.MonthOnly is not null))
            Table.Log.Note($"In {Column.Name}, a month without a day is read as its last day.");
    }
}
