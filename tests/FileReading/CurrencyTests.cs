using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class CurrencyTests
{
    private static readonly Column Amount = new("Amount", ColumnKind.Number, Required: true);
    private static readonly TableLayout Version1 = new([Amount]) { UsesVersion1Rules = true };

    [Theory]
    [InlineData("£12.5", "GBP", true)]
    [InlineData("12.5 EUR", "EUR", true)]
    [InlineData("US$12.5", "USD", true)]
    [InlineData("$ 12.5", "$", true)]
    [InlineData("¥12.5", "JPY", true)]
    [InlineData("12.5p", "GBX", false)]
    [InlineData("GBp 12.5", "GBX", false)]
    [InlineData("12.5 GBX", "GBX", false)]
    [InlineData("CHF 12.5", "CHF", false)]
    [InlineData("C$12.5", "CAD", false)]
    [InlineData("HK$12.5", "HKD", false)]
    public void An_amount_keeps_its_number_and_names_its_currency(string cell, string currency, bool isInVersion1)
    {
        var text = $"Id,Amount\n1,7\n2,{cell}\n3,8\n";

        var amounts = Read(text, Amount).Numbers(Amount)!;

        Assert.Equal((true, 12.5), (amounts.HasCurrencies, amounts[1]));
        Assert.Equal([null, currency, null], Currencies(amounts));
        Assert.Equal(isInVersion1 ? 0 : 1, Read(text, Version1).Faults.Count);
    }

    [Theory]
    [InlineData("p12")]
    [InlineData("£12p")]
    [InlineData("12 XYZ")]
    public void Unknown_or_misplaced_currency_signs_are_refused(string cell) =>
        AssertFault(ReadCells(Amount, ',', [cell]), "unreadable-number", 2);

    [Fact]
    public void Bare_numbers_have_no_currency()
    {
        var amounts = ReadCells(Amount, ',', ["1", "2%"]).Numbers(Amount)!;

        Assert.False(amounts.HasCurrencies);
        Assert.Equal([null, null], Currencies(amounts));
    }

    [Theory]
    [InlineData("(£)", "GBP")]
    [InlineData("gbp", "GBP")]
    [InlineData("GBp", "GBX")]
    [InlineData("CHF", "CHF")]
    public void The_currency_in_a_units_row_applies_until_the_next_header(string unit, string currency)
    {
        var text = $"Id,Amount\n,{unit}\n1,5\n2,$6\n3,\n4,7\nAmount,Id\n8,5\n";

        Assert.Equal([currency, "$", null, currency, null], Currencies(Read(text, Amount).Numbers(Amount)!));
    }

    [Fact]
    public void Version_1_reads_a_units_row_with_a_newer_currency_as_data() =>
        AssertFault(Read("Id,Amount\n,CHF\n1,5\n", Version1), "unreadable-number", 2);

    [Theory]
    [InlineData("£", "GBP")]
    [InlineData("THB", "THB")]
    [InlineData("kr", null)]
    public void A_number_format_gives_its_currency(string sign, string? currency)
    {
        var table = new TableBuilder(
            new TableLayout([Amount]),
            new ReadLimitTracker(TableLimits.Default, 0),
            new ColumnBuffers()
        );
        var builder = table.BuilderFor(Amount);

        builder.Add(table.AddRows(2, 1), new Cell("5", CellKind.Number, 5) { Currency = sign }, percentHeading: false);

        Assert.Equal([currency], Currencies((NumberColumn)builder.Build()));
    }

    private static IEnumerable<string?> Currencies(NumberColumn amounts) =>
        Enumerable.Range(0, amounts.Values.Length).Select(amounts.CurrencyOf);
}
