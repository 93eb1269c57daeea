namespace Mpi.FileReading;

/// <summary>Reads a column of dates. A row holds the number of its spelling, which gets its meaning when the part ends.</summary>
internal sealed class DateColumnBuilder(Column column, TableBuilder table) : ColumnBuilder(column, table)
{
    private readonly ColumnStore<int> codes = new(table);
    private readonly List<DateOnly?> settled = [];
    private CodeCache cache = new();
    private TextPool texts = new(table.Budget);

    public override void Add(int row, in Cell cell, bool percentHeading) => Take(row, cell);

    public override void Add(int firstRow, VectorizedRowSplitter run, int position, bool percentHeading) =>
        cache.Fill(codes.Rows(firstRow, run.Rows), run, position, row => Take(firstRow + row, run.Cell(row, position)));

    public override void EndPart(int firstRow, PartHints hints)
    {
        DateSpelling[] spellings = [.. texts.Texts.Select(DateSpelling.Parse)];
        var convention = ChooseConvention(spellings, hints);
        var dates = Array.ConvertAll(spellings, convention.Read);
        ReportUnreadable(firstRow, spellings, dates, convention);
        Describe(spellings, convention);
        if (convention.Assumed)
            AssumeDayFirst(firstRow, spellings);
        if (convention.Uses1904 && hints.Uses1904 is null)
            Assume1904(firstRow, spellings, dates);
        ReportTimeZone(firstRow, dates);
        if (IsSeries && MonthlyFirsts.Find(spellings, convention) is { } firsts)
            dates = MoveToMonthEnds(firstRow, dates, firsts);

        settled.AddRange(dates);
        (texts, cache) = (new TextPool(Table.Budget), new CodeCache());
    }

    public override TypedColumn Build() => new DateColumn(settled, codes.Build());

    private int Take(int row, in Cell cell) =>
        cell.IsBlank ? 0 : codes[row] = settled.Count + texts.CodeOf(cell.Text) + 1;

    /// <summary>The position of a row's spelling among this part's. It is negative for a blank cell.</summary>
    private int SpellingOf(int row) => codes[row] - 1 - settled.Count;

    /// <summary>The rows of this part whose spelling, given by its position, passes the test.</summary>
    private IEnumerable<int> RowsWhere(int firstRow, Predicate<int> test)
    {
        bool[] passes = [.. Enumerable.Range(0, texts.Texts.Count).Select(spelling => test(spelling))];
        if (!passes.Contains(true))
            yield break;

        for (var row = firstRow; row < Table.Rows; row++)
        {
            if (SpellingOf(row) is >= 0 and var spelling && passes[spelling])
                yield return row;
        }
    }

    private string ExcerptOf(int row) => MessageText.Excerpt(texts.Texts[SpellingOf(row)]);

    private DateConvention ChooseConvention(DateSpelling[] spellings, PartHints hints)
    {
        var convention = DateConvention.Choose(spellings, Column.Kind == ColumnKind.MonthEnd, hints.Uses1904);
        if (!Table.Layout.ReadsAsVersion1)
            convention = convention.WithStated(Table.Layout.DateOrder);
        return IsSeries ? MonthlyFirsts.SettleOrder(spellings, convention) : convention;
    }

    private void ReportUnreadable(int firstRow, DateSpelling[] spellings, DateOnly?[] dates, DateConvention convention)
    {
        var problems = new DateProblem?[spellings.Length];
        foreach (var row in RowsWhere(firstRow, spelling => dates[spelling] is null))
        {
            var spelling = SpellingOf(row);
            var problem = problems[spelling] ??= DateProblem.Of(texts.Texts[spelling], spellings[spelling], convention);
            if (!Table.Log.CountIfFull(problem.Rule))
                Fault(problem.Rule, row, texts.Texts[spelling], problem.Words);
        }
    }

    private void AssumeDayFirst(int firstRow, DateSpelling[] spellings)
    {
        var row = RowsWhere(firstRow, each => spellings[each].DayFirst != spellings[each].MonthFirst).First();
        var example = spellings[SpellingOf(row)];
        Assume(
            "assumed-date-order",
            isDoubtful: true,
            row,
            $"The dates in {Column.Name} fit either order and are read day first, as DD/MM/YYYY: "
                + $"'{ExcerptOf(row)}' is {example.DayFirst:d MMMM yyyy}, not {example.MonthFirst:d MMMM yyyy}. "
                + "To remove the doubt, write the dates like 2025-01-31."
        );
    }

    private void Assume1904(int firstRow, DateSpelling[] spellings, DateOnly?[] dates)
    {
        var row = RowsWhere(firstRow, spelling => spellings[spelling].Serial is not null).First();
        Assume(
            "assumed-date-system",
            isDoubtful: false,
            row,
            $"Numbers in {Column.Name} are read in Excel's 1904 date system, since only that makes them all month "
                + $"ends: '{ExcerptOf(row)}' is {dates[SpellingOf(row)]:d MMMM yyyy}. "
                + "If that is wrong, write the dates like 2025-01-31."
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
        var moved = Array.ConvertAll(dates, firsts.Read);
        var row = RowsWhere(firstRow, spelling => moved[spelling] != dates[spelling]).First();
        Assume(
            "first-of-month",
            isDoubtful: false,
            row,
            $"The dates in {Column.Name} are the firsts of consecutive months, so each is read as its month's last "
                + $"day: '{ExcerptOf(row)}' is {moved[SpellingOf(row)]:d MMMM yyyy}. "
                + "If a row belongs to the month before, date it on that month's last day."
        );
        return moved;
    }

    private void Describe(DateSpelling[] spellings, DateConvention convention)
    {
        if (
            convention.Order != DateOrder.Unknown
            && spellings.Any(spelling => (spelling.DayFirst ?? spelling.MonthFirst) is not null)
        )
        {
            var first = convention.Order switch
            {
                DateOrder.DayFirst => "day",
                DateOrder.MonthFirst => "month",
                _ => "year",
            };
            var caveat = convention.Assumed
                ? ", as DD/MM/YYYY is the standard; its dates would also fit the month first"
                : "";
            Table.Log.Note($"{Column.Name} is read with the {first} first{caveat}.");
        }

        if (spellings.Any(spelling => spelling.Serial is not null))
            Table.Log.Note(
                $"Numbers in {Column.Name} are read as dates in Excel's {(convention.Uses1904 ? 1904 : 1900)} date system."
            );
        if (convention.MonthEnds && spellings.Any(spelling => spelling.Month is not null))
            Table.Log.Note($"In {Column.Name}, a month without a day is read as its last day.");
    }
}
