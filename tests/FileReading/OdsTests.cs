using static Mpi.FileReading.Tests.MarkupWriters;
using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

public sealed class OdsTests
{
    private static readonly string DataCells = OdsStart + OdsNumber("0.5");

    [Fact]
    public void Repeated_blank_rows_count_as_lines_but_not_against_the_limits()
    {
        var blank = OdsRow("<t:table-cell t:number-columns-repeated='16384'/>", repeats: 1_000_000);

        var table = Read(Ods(blank + OdsRow(DataCells) + blank), new TableLimits { MaxRows = 4, MaxCells = 6 });

        Assert.Equal((0, 1, 1_000_002), (table.Faults.Count, table.Rows, table.LineOf(0)));
    }

    [Fact]
    public void Filled_rows_and_cells_are_repeated()
    {
        var twice = OdsNumber("2", "t:number-columns-repeated='2'");

        var table = Read(Ods(OdsRow(OdsStart + twice, repeats: 2) + OdsRow(DataCells)));

        Assert.Equal(["2", "2", "0.5"], Cells(table, Returns));
        Assert.Equal(["2", "2", ""], Cells(table, Cash));
        Assert.Equal([2, 3, 4], Enumerable.Range(0, 3).Select(table.LineOf));
    }

    [Fact]
    public void Repeated_rows_cells_and_spaces_count_against_the_limits()
    {
        AssertFault(Read(Ods(OdsRow(DataCells, repeats: 2_000_000_000))), "expands-too-far");
        AssertFault(Read(Ods(OdsRow(OdsNumber("1", "t:number-columns-repeated='2000000000'")))), "too-many-columns", 2);
        AssertFault(Read(Ods(OdsRow(OdsTexts("<x:s x:c='2000000000'/>")))), "cell-too-long", 2);
    }

    [Fact]
    public void A_cell_takes_the_style_of_its_column()
    {
        const string Columns =
            "<t:table-column t:number-columns-repeated='4'/>"
            + "<t:table-column t:default-cell-style-name='sign'/><t:table-column/>";

        var table = Read(Ods(OdsRow(OdsStart + OdsNumber("1.23", "t:number-columns-repeated='2'")), Columns));

        AssertReturn(table, 0.0123, percent: true);
        Assert.Equal(["1.23"], Cells(table, Cash));
    }

    [Fact]
    public void A_covered_cell_keeps_its_place_and_loses_its_value()
    {
        const string Covered = "<t:covered-table-cell o:value-type='float' o:value='9'/>";

        var table = Read(Ods(OdsRow(OdsStart + Covered + OdsNumber("3"))));

        Assert.Equal(["Acme|Modéré|2025-01-31|GBP||3"], Lines(table));
    }

    [Theory]
    [InlineData("t:formula='of:=1'>", "#FORMULA")]
    [InlineData("t:formula='of:=1' o:value-type='float'><x:p/>", "#FORMULA")]
    [InlineData("t:formula='of:=1/0' o:value-type='float' o:value='0'><x:p>#DIV/0!</x:p>", "#DIV/0!")]
    [InlineData("t:formula='of:=SQRT(-1)' o:value-type='float' o:value='0'><x:p>Err:502</x:p>", "#VALUE!")]
    [InlineData("o:value-type='boolean' o:boolean-value='true'><x:p>1</x:p>", "TRUE")]
    [InlineData("o:value-type='time' o:time-value='PT12H'><x:p>12</x:p>", "PT12H")]
    [InlineData("o:value-type='date' o:date-value='2025-01-31T09:00:00'>", "2025-01-31")]
    public void A_non_numeric_cell_in_a_number_column_is_refused(string cell, string value)
    {
        var table = Read(Ods(OdsRow($"{OdsStart}<t:table-cell {cell}</t:table-cell>")));

        Assert.Equal(value, AssertFault(table, "unreadable-number", 2).Value);
    }

    [Fact]
    public void A_formula_may_give_empty_text() =>
        AssertReturn(
            Read(Ods(OdsRow(DataCells + "<t:table-cell t:formula='of:=\"\"'><x:p/></t:table-cell>"))),
            0.5,
            false
        );

    [Fact]
    public void Runs_and_spaces_are_joined_without_comments()
    {
        const string Name = "A<x:span>b</x:span><x:s/>c<o:annotation><x:p>no</x:p></o:annotation></x:p><x:p>d";

        Assert.Equal(["Ab c d"], Cells(Read(Ods(OdsRow(OdsTexts($"{Name},Core,31/01/2025,GBP,1")))), Manager));
    }

    [Theory]
    [InlineData("<t:table t:name=\"'other.ods'#Data\">", "</t:table>")]
    [InlineData("<t:dde-links><t:dde-link><t:table>", "</t:table></t:dde-link></t:dde-links>")]
    public void Copies_of_linked_data_are_not_read(string open, string close)
    {
        var copy = open + OdsRow(OdsTexts(HeaderRow)) + OdsRow(DataCells) + close;

        AssertReturn(Read(Ods(OdsRow(DataCells), before: copy)), 0.5, percent: false);
    }

    [Fact]
    public void Another_date_system_is_refused()
    {
        const string Settings =
            "<t:calculation-settings><t:null-date t:date-value='1900-01-01'/></t:calculation-settings>";

        AssertFault(Read(Ods(OdsRow(DataCells), before: Settings)), "unsupported-format");
    }

    [Fact]
    public void A_password_protected_workbook_is_reported() =>
        AssertFault(Read(Fixture("password.ods")), "workbook-password");

    [Fact]
    public void A_package_without_its_styles_is_reported_as_damaged() =>
        AssertFault(
            Read(Zip([.. Unzip(Fixture("1900.ods")).Where(part => part.Name != "styles.xml")])),
            "damaged-file"
        );

    [Fact]
    public void A_text_document_is_not_a_workbook() =>
        AssertFault(
            Read(Zip(("mimetype", Utf8("application/vnd.oasis.opendocument.text")), ("content.xml", Utf8("<a/>")))),
            "unsupported-format"
        );
}
