using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class DateAssumptionTests
{
    private static readonly Column Day = new("Date", ColumnKind.Date, Required: true);
    private static readonly Column SeriesDay = Day with { IsSeries = true };
    private static readonly Column SeriesMonth = SeriesDay with { Kind = ColumnKind.MonthEnd };

    [Fact]
    public void Day_first_is_a_doubtful_assumption_when_both_orders_fit()
    {
        var table = ReadDates(SeriesDay, "03/03/2025 03/02/2025 03/04/2025");

        var assumption = AssertAssumption(table, "assumed-date-order", isDoubtful: true, line: 3);
        Assert.Contains("day first, as DD/MM/YYYY: '03/02/2025' is 3 February 2025", assumption.Message);
        Assert.Equal(("", "Date"), (assumption.Part, assumption.Column));
    }

    [Theory]
    [InlineData("03/02/2025 13/02/2025")]
    [InlineData("2025-02-03 45747")]
    [InlineData("2025-02-03T23:00:00 2025-02-04T22:00Z 2025-02-05T23:00:01Z 2025-02-06T00:23:00Z")]
    public void Unambiguous_dates_need_no_assumption(string cells) =>
        Assert.Empty(ReadDates(SeriesDay, cells).Assumptions);

    [Fact]
    public void The_1904_system_is_an_assumption_in_text()
    {
        var table = ReadDates(SeriesMonth, $"{45688 - 1462} {45716 - 1462} {45747 - 1462}");

        Assert.Contains("31 January 2025", AssertAssumption(table, "assumed-date-system", false, 2).Message);
    }

    [Theory]
    [InlineData(false, "3/2/2025 03/04/2025", "2025-02-03 2025-04-03")]
    [InlineData(true, "03/02/2025 03/04/2025", "2025-03-02 2025-03-04")]
    [InlineData(false, "2/1/2025 3/1/2025 4/1/2025", "2025-01-02 2025-01-03 2025-01-04")]
    public void A_stated_order_needs_no_assumption(bool monthFirst, string cells, string expected)
    {
        var table = ReadDates(SeriesDay, cells, monthFirst ? DateOrder.MonthFirst : DateOrder.DayFirst);

        Assert.Equal(expected.Split(' '), Cells(table, SeriesDay));
        Assert.Empty(table.Assumptions);
    }

    [Fact]
    public void A_date_that_contradicts_the_stated_order_is_refused()
    {
        var table = ReadDates(Day, "01/02/2025 13/02/2025", DateOrder.MonthFirst);

        Assert.Contains("the stated order has the month first", AssertFault(table, "mixed-date-orders", 3).Message);
    }

    [Theory]
    [InlineData("M/d/yyyy")]
    [InlineData("MM/dd/yyyy")]
    [InlineData("d/M/yyyy")]
    [InlineData("dd/MM/yyyy")]
    [InlineData("yyyy-MM-dd")]
    public void First_days_of_consecutive_months_are_read_as_month_ends(string format)
    {
        var firsts = Enumerable.Range(0, 36).Select(month => new DateOnly(2022, 1, 1).AddMonths(month)).ToArray();
        new Random(1).Shuffle(firsts);
        var ends = firsts.Select(day => $"{day:yyyy-MM}-{DateTime.DaysInMonth(day.Year, day.Month)}");

        foreach (var column in new[] { SeriesDay, SeriesMonth })
        {
            var table = ReadDates(column, string.Join(' ', firsts.Select(day => day.ToString(format))));

            AssertAssumption(table, "first-of-month", isDoubtful: false, line: 2);
            Assert.Equal(ends, Cells(table, column));
        }
    }

    [Theory]
    [InlineData("01-01 02-01 02-01 03-01", "01-31 02-29 02-29 03-31")]
    [InlineData("01-01 02-01 03-01 06-01", "01-31 02-29 03-31 06-30")]
    [InlineData("01-01 02-01 03-01 03-14", "01-31 02-29 03-01 03-14")]
    [InlineData("04-14 03-01 02-01 01-01", "04-14 03-31 02-29 01-31")]
    [InlineData("01-01 02-01", "01-01 02-01")]
    [InlineData("01-01 04-01 07-01 10-01", "01-01 04-01 07-01 10-01")]
    [InlineData("01-01 02-01 02-14 03-01", "01-01 02-01 02-14 03-01")]
    public void First_of_month_detection_allows_repeats_gaps_and_a_final_mid_month_date(string days, string expected)
    {
        var table = ReadDates(SeriesDay, string.Join(' ', days.Split(' ').Select(day => $"2024-{day}")));

        Assert.Equal(expected.Split(' ').Select(day => $"2024-{day}"), Cells(table, SeriesDay));
        Assert.Equal(days == expected ? 0 : 1, table.Assumptions.Count);
    }

    [Fact]
    public void Ambiguous_first_days_are_read_as_months_only_in_a_month_end_column()
    {
        const string Dates = "1/1/2022 2/1/2022 3/1/2022";

        Assert.Equal(["ambiguous-date", "ambiguous-date"], ReadDates(SeriesDay, Dates).Faults.Select(f => f.Rule));
        Assert.Equal(["2022-01-31", "2022-02-28", "2022-03-31"], Cells(ReadDates(SeriesMonth, Dates), SeriesMonth));
    }

    [Fact]
    public void First_days_are_unchanged_outside_a_series_and_in_version_1()
    {
        string[] firsts = ["2022-01-01", "2022-02-01", "2022-03-01"];
        var version1 = new TableLayout([SeriesDay]) { UsesVersion1Rules = true };

        Assert.Equal(firsts, Cells(ReadDates(Day, string.Join(' ', firsts)), Day));
        Assert.Equal(firsts, Cells(Read($"Date\n{string.Join('\n', firsts)}\n", version1), SeriesDay));
    }

    [Theory]
    [InlineData("2025-03-30T23:00:00Z")]
    [InlineData("2025-03-30 23:00:00+00:00")]
    [InlineData("2025-03-30 23:00:00.000 UTC")]
    [InlineData("30/03/2025 23:00 GMT")]
    [InlineData("3/30/2025 11:00:00 PM -0500")]
    public void A_zoned_time_one_hour_before_midnight_is_a_doubtful_assumption(string text)
    {
        var table = Read($"Date\n2025-03-28\n{text}\n{text}\n", Day);

        Assert.Matches("time zone in 2 rows.*midnight", AssertAssumption(table, "time-zone", true, 3).Message);
        Assert.Equal(new DateOnly(2025, 3, 30), table.Dates(Day)![1]);
    }

    [Theory]
    [InlineData("31/09/2026", "September 2026 has 30 days.")]
    [InlineData("09/31/2026", "September 2026 has 30 days.")]
    [InlineData("31-Sep-26", "September 2026 has 30 days.")]
    [InlineData("2025-02-30", "February 2025 has 28 days.")]
    [InlineData("20240230", "February 2024 has 29 days.")]
    [InlineData("29/02/2025", "February 2025 has 28 days.")]
    [InlineData("29/02/1900", "February 1900 has 28 days.")]
    public void The_fault_for_a_nonexistent_day_gives_the_length_of_the_month(string text, string cause) =>
        Assert.Contains(
            $"is a day that does not exist: {cause}",
            AssertFault(ReadDates(Day, text), "unreadable-date", 2).Message
        );

    [Fact]
    public void Dates_from_1900_are_read() =>
        Assert.Equal(
            ["1926-07-31", "1900-02-28", "1900-01-31", "1926-08-31"],
            Cells(ReadDates(SeriesMonth, "192607 190002 31/01/1900 19260831"), SeriesMonth)
        );

    private static Table ReadDates(Column column, string cells, DateOrder? order = null) =>
        Read($"Date\n{cells.Replace(' ', '\n')}\n", new TableLayout([column]) { DateOrder = order });
}
