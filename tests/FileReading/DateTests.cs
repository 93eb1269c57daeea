using CsCheck;
using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class DateTests
{
    private static readonly Column Day = new("Trade Date", ColumnKind.Date, Required: true);

    private static readonly string[] Formats =
    [
        "dd/MM/yyyy",
        "M/d/yyyy",
        "dd.MM.yy",
        "M/d/yy",
        "yyyy-MM-dd",
        "d MMMM yyyy",
        "dd-MMM-yy",
        "MMM-yy",
        "yyyyMMdd",
    ];

    [Theory]
    [InlineData("31/03/2025")]
    [InlineData("3/31/25")]
    [InlineData("31.3.2025")]
    [InlineData("2025/03/31")]
    [InlineData("25-03-31")]
    [InlineData("20250331")]
    [InlineData("31032025")]
    [InlineData("31-Mar-25")]
    [InlineData("31MAR2025:00:00:00")]
    [InlineData("Monday, 31st March 2025")]
    [InlineData("March 31, 2025")]
    [InlineData("31. März 2025")]
    [InlineData("2025-03-31T23:59:59.999+01:00")]
    [InlineData("3/31/2025 12:00:00 AM")]
    [InlineData("45747")]
    [InlineData("45747.0")]
    [InlineData("20250331.0")]
    [InlineData("2025-03")]
    [InlineData("03/2025")]
    [InlineData("202503")]
    [InlineData("2025M03")]
    [InlineData("Mar-25")]
    [InlineData("March 2025")]
    public void Common_formats_of_a_month_end_are_read(string text) =>
        Assert.Equal(["2025-03-31"], Cells(ReadCells(Date, ',', [text]), Date));

    [Theory]
    [InlineData("31/04/2025")]
    [InlineData("29/02/2025")]
    [InlineData("31/02/25")]
    [InlineData("31/03")]
    [InlineData("31-Mar")]
    [InlineData("Q1 2025")]
    [InlineData("2025")]
    [InlineData("31/03/20255")]
    [InlineData("99999999999999999999")]
    public void An_invalid_or_incomplete_date_is_a_fault(string text)
    {
        var table = ReadCells(Date, ',', ["31/01/25", text]);

        Assert.Equal(text, AssertFault(table, "unreadable-date", 3).Value);
        Assert.Equal((null, false), (table.Dates(Date)![1], table.Dates(Date)!.IsBlank(1)));
    }

    [Theory]
    [InlineData("1/2/2025 13/2/2025", "2025-02-01 2025-02-13")]
    [InlineData("01/02/2025 01/13/2025", "2025-01-02 2025-01-13")]
    [InlineData("05/02/2025 2025-03-04", "2025-02-05 2025-03-04")]
    [InlineData("3/3/2025", "2025-03-03")]
    public void One_day_and_month_order_applies_to_the_whole_column(string cells, string expected) =>
        Assert.Equal(expected.Split(' '), Cells(ReadCells(Day, ',', cells.Split(' ')), Day));

    [Fact]
    public void The_receipt_says_when_the_standard_order_was_assumed() =>
        Assert.Contains(ReadCells(Day, ',', ["05/02/2025"]).Conventions, sentence =>
            sentence.Contains("would also be valid with the month first")
        );

    [Theory]
    [InlineData("1/2/2025")]
    [InlineData("02/01/2025 03/01/2025")]
    public void An_ambiguous_day_and_month_order_is_refused(string cells) =>
        Assert.Equal(
            cells.Split(' ').Select(_ => "ambiguous-date"),
            ReadCells(Day, ',', cells.Split(' ')).Faults.Select(f => f.Rule)
        );

    [Fact]
    public void In_a_column_with_two_date_orders_the_less_common_is_refused() =>
        AssertFault(ReadCells(Date, ',', ["31/01/2025", "02/28/2025", "31/03/2025"]), "mixed-date-orders", 3);

    [Fact]
    public void A_mid_month_date_is_returned_unchanged_for_the_caller_to_check() =>
        Assert.Equal(["2025-03-15"], Cells(ReadCells(Date, ',', ["15/03/25"]), Date));

    [Fact]
    public void A_month_without_a_day_is_refused_in_a_date_column() =>
        AssertFault(ReadCells(Day, ',', ["Mar-25"]), "unreadable-date", 2);

    [Fact]
    public void Serial_dates_use_the_1904_system_when_only_it_gives_month_ends() =>
        Assert.Equal(
            ["2025-01-31", "2025-02-28", "2025-03-31"],
            Cells(ReadCells(Date, ',', [$"{45688 - 1462}", $"{45716 - 1462}", $"{45747 - 1462}"]), Date)
        );

    [Fact]
    public void Month_ends_written_in_any_format_are_read_back() =>
        Gen.Select(
                Gen.Int[0, (12 * 70) - 1].Array[1, 8],
                Gen.Int[0, Formats.Length - 1].Select(index => Formats[index])
            )
            .Sample(
                (months, format) =>
                {
                    var dates = months.Select(month => new DateOnly(1970, 2, 1).AddMonths(month).AddDays(-1)).ToList();

                    Assert.Equal(
                        dates.Select(date => $"{date:O}"),
                        Cells(ReadCells(Date, ',', dates.Select(date => date.ToString(format))), Date)
                    );
                },
                seed: "0000000000003",
                iter: 500,
                threads: 1
            );
}
