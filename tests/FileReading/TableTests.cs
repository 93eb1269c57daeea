using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

public sealed class TableTests
{
    [Theory]
    [InlineData("Acme,Core,31/01/2025,GBP,n.m.,", "unreadable-number")]
    [InlineData("Acme,Core,31/09/2025,GBP,1,", "unreadable-date")]
    [InlineData("Acme,#REF!,31/01/2025,GBP,1,", "unreadable-text")]
    [InlineData("Acme,Core,31/01/2025,GBP,1,2,3", "extra-cells")]
    [InlineData("Acme,Core,31/01/2025,GBP,1,2,", "extra-cells")]
    [InlineData("Acme,\"Co,re\"x,31/01/2025,GBP,1,", "stray-quote")]
    [InlineData("Acme,Core,31/01/2025,GBP,\"0,5\",", "mixed-decimal-marks")]
    public void Faults_beyond_those_listed_are_counted(string row, string rule)
    {
        var validRows = string.Concat(Enumerable.Repeat(Body, 500));

        var table = Read(Csv + validRows + string.Concat(Enumerable.Repeat(row + "\n", 1_234)));

        Assert.Equal(1_000, table.Faults.Count);
        Assert.Equal(KeyValuePair.Create(rule, 234), Assert.Single(table.UnlistedFaults));
    }

    [Fact]
    public void Listed_faults_are_not_counted_again() =>
        Assert.Empty(ReadCells(Returns, ',', Enumerable.Repeat("x", 1_000)).UnlistedFaults);

    [Fact]
    public void Removing_rows_keeps_the_values_and_locations_of_the_others()
    {
        var second = $"{HeaderRow}\nBeta,Core,01/02/2025,GBP,1%,£5\nZeta,Core,03/04/2025,GBP,0.5,$6\n";
        var table = Read(Zip(("a.csv", Utf8(Csv)), ("b.csv", Utf8(second))));

        var copy = table.Without([3, 0, 3]);

        Assert.Equal([Expected[1], Expected[2], "Zeta|Core|2025-04-03|GBP|0.5|6"], Lines(copy));
        Assert.Equal([(0, 3), (0, 4), (1, 3)], Enumerable.Range(0, 3).Select(r => (copy.PartOf(r), copy.LineOf(r))));
        Assert.Equal(["Acme", "Zeta"], copy.Text(Manager)!.Values);
        Assert.Equal(3, copy.Dates(Date)!.Values.Count);
        Assert.Equal(("$", false), (copy.Numbers(Cash)!.CurrencyOf(2), copy.Numbers(Returns)!.HasPercents));
        Assert.Equal("b.csv", Assert.Single(copy.Assumptions).Part);
        Assert.False(table.Without([3, 4]).Numbers(Cash)!.HasCurrencies);
        Assert.Equal(1, table.Without([0, 1, 2]).PartOf(0));
        Assert.Equal(5, table.Rows);
    }

    [Fact]
    public void A_message_shows_hidden_characters_as_escapes()
    {
        var fault = AssertFault(ReadCells(Returns, ',', ["1\u001B\u200D\U000E00412"]), "unreadable-number", 2);

        Assert.Equal(@"1\u001B\u200D\U000E00412", fault.Value);
        Assert.Contains(fault.Value!, fault.Message);
    }

    [Fact]
    public void Hidden_characters_in_stored_names_become_the_replacement_character()
    {
        var zip = Read(Zip(("a\u001B.csv", Utf8(Csv.Replace("Acme", "Ac\u001Bme")))));
        var workbook = Read(Workbook(sheet => sheet.Name = "Da\u200Dta"));

        Assert.Equal(["a\uFFFD.csv"], zip.Parts);
        Assert.Equal(["Ac\uFFFDme"], zip.Text(Manager)!.Values);
        Assert.Equal(["Da\uFFFDta"], workbook.Parts);
    }
}
