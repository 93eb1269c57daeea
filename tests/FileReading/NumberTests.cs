using System.Globalization;
using CsCheck;
using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class NumberTests
{
    [Theory]
    [InlineData("+1.5", 1.5)]
    [InlineData(".5", 0.5)]
    [InlineData("-1.5E-03", -0.0015)]
    [InlineData("1,5e2", 150)]
    [InlineData("\u22121.5", -1.5)]
    [InlineData("1.5-", -1.5)]
    [InlineData("(1.15%)", -0.0115)]
    [InlineData("(1.15)%", -0.0115)]
    [InlineData("1,15\u00A0%", 0.0115)]
    [InlineData("1,234%", 0.01234)]
    [InlineData("1,234,567.89", 1234567.89)]
    [InlineData("12,34,567.89", 1234567.89)]
    [InlineData("1.234.567,89", 1234567.89)]
    [InlineData("1\u202F234,5", 1234.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("-£1,234.50", -1234.5)]
    [InlineData("$ (1,234.50)", -1234.5)]
    [InlineData("12,50 EUR", 12.5)]
    [InlineData("１２．５", 12.5)]
    [InlineData("0.12345678901234567890", 0.12345678901234567890)]
    public void Common_number_formats_are_read(string text, double expected)
    {
        var table = ReadCells(Returns, ';', [text]);

        Assert.Empty(table.Faults);
        Assert.Equal(
            (expected, text.Contains('%')),
            (table.Numbers(Returns)![0], table.Numbers(Returns)!.IsPercent(0))
        );
    }

    [Theory]
    [InlineData("about 1")]
    [InlineData("1.2.3")]
    [InlineData("1,23,4")]
    [InlineData("1 2")]
    [InlineData("--1")]
    [InlineData("(-1)")]
    [InlineData("(1")]
    [InlineData("1%%")]
    [InlineData("1-2")]
    [InlineData("5k")]
    [InlineData("10 CR")]
    [InlineData("1e400")]
    [InlineData("Infinity")]
    [InlineData("#DIV/0!")]
    [InlineData("n/a")]
    [InlineData("-")]
    public void An_unreadable_number_is_a_fault_that_quotes_the_value(string text)
    {
        var table = ReadCells(Returns, ',', [text]);
        var fault = AssertFault(table, "unreadable-number", 2);

        Assert.Equal(("Returns", text), (fault.Column, fault.Value));
        Assert.Equal((double.NaN, false), (table.Numbers(Returns)![0], table.Numbers(Returns)!.IsBlank(0)));
    }

    [Theory]
    [InlineData(';', "1,234 0,5", "1.234 0.5")]
    [InlineData(';', "1,234 0.5", "1234 0.5")]
    [InlineData(',', "1.234 0,5", "1234 0.5")]
    [InlineData('\t', "1.234 1.000.000", "1234 1000000")]
    [InlineData(',', "100,000 950", "100000 950")]
    [InlineData(',', "1.234", "1.234")]
    [InlineData(';', "1,234", "1.234")]
    [InlineData(',', "1,234 950.25 12.5", "1234 950.25 12.5")]
    public void The_rest_of_the_column_decides_whether_a_mark_is_decimal_or_thousands(
        char separator,
        string cells,
        string expected
    )
    {
        var table = ReadCells(Returns, separator, cells.Split(' '));

        Assert.Empty(table.Faults);
        Assert.Equal(expected.Split(' '), Cells(table, Returns));
    }

    [Fact]
    public void Another_column_can_decide_the_decimal_mark() =>
        Assert.Equal(["1234"], Cells(Read("Returns\tCash\n0,5\t1.234\n", Returns, Cash), Cash));

    [Theory]
    [InlineData(';', "1.234")]
    [InlineData('\t', "1,234")]
    public void An_ambiguous_decimal_mark_is_refused(char separator, string text) =>
        AssertFault(ReadCells(Returns, separator, ["5", text]), "ambiguous-number", 3);

    [Theory]
    [InlineData("0.52 1,234 -2.105 3.1")]
    [InlineData("0,52 1.234 -2,105 3,1")]
    public void Thousands_among_small_numbers_are_refused(string cells) =>
        AssertFault(ReadCells(Returns, ';', cells.Split(' ')), "ambiguous-number", 3);

    [Fact]
    public void In_a_column_with_two_decimal_marks_the_less_common_is_refused() =>
        AssertFault(ReadCells(Returns, ';', ["0,5", "0.25", "0.75"]), "mixed-decimal-marks", 2);

    [Fact]
    public void A_placeholder_in_an_optional_column_is_blank() =>
        Assert.Equal(["", "", "", "5"], Cells(ReadCells(Cash, ',', ["n/a", "-", "NA", "5"]), Cash));

    [Fact]
    public void Every_format_of_a_decimal_gives_exactly_the_same_double() =>
        Gen.Select(Gen.Long[-99_999_999_999_999, 99_999_999_999_999], Gen.Int[4, 16])
            .Sample(
                (digits, places) =>
                {
                    var value = digits * new decimal(1, 0, 0, false, (byte)places);
                    var expected = double.Parse($"{value}", CultureInfo.InvariantCulture);
                    var grouped = value.ToString($"N{places}");
                    string[] points =
                    [
                        $"{value}",
                        $"{value * 100}%",
                        grouped,
                        value < 0 ? $"({-value})" : $"+{value}",
                        $"{digits}E-{places}",
                    ];
                    var commas = points.Select(text => text.Replace(',', '_').Replace('.', ',').Replace('_', '.'));

                    Assert.All(Cells(ReadCells(Returns, ',', points), Returns), cell =>
                        Assert.Equal($"{expected}", cell)
                    );
                    Assert.All(Cells(ReadCells(Returns, ';', commas), Returns), cell =>
                        Assert.Equal($"{expected}", cell)
                    );
                    Assert.Equal(
                        expected,
                        Percent.ToFraction(double.Parse($"{value * 100}", CultureInfo.InvariantCulture))
                    );
                },
                seed: "0000000000002",
                iter: 500,
                threads: 1
            );

    [Theory]
    [InlineData(1.23, 0.0123)]
    [InlineData(0.07, 0.0007)]
    [InlineData(-1.440488921628, -0.01440488921628)]
    [InlineData(1.5e-20, 1.5e-22)]
    [InlineData(double.NaN, double.NaN)]
    public void A_percentage_becomes_its_exact_fraction(double percent, double fraction) =>
        Assert.Equal(fraction, Percent.ToFraction(percent));
}
