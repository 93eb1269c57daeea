using System.Text;
using CsCheck;
using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class TextTests
{
    [Theory]
    [InlineData(65001, true, "UTF-8")]
    [InlineData(65001, false, "UTF-8")]
    [InlineData(1200, true, "UTF-16")]
    [InlineData(1200, false, "UTF-16")]
    [InlineData(1201, true, "UTF-16")]
    [InlineData(1201, false, "UTF-16")]
    [InlineData(12000, true, "UTF-32")]
    [InlineData(1252, false, "Windows-1252")]
    public void Each_encoding_is_detected_and_gives_the_sample_rows(int codePage, bool byteOrderMark, string name)
    {
        var table = Read(Encode(codePage, byteOrderMark ? '\uFEFF' + Csv : Csv));

        AssertSampleRows(table);
        Assert.Contains($"Read as {name} text, separated by commas.", table.Conventions);
        Assert.False(table.EndsWithoutLineBreak);
    }

    [Fact]
    public void The_encoding_is_detected_from_the_whole_file()
    {
        var plain = string.Concat(Enumerable.Repeat("Acme,Core,31/01/2025,GBP,0.01,\n", 50_000));

        Assert.Equal(["Core", "Modéré"], Read(Encode(1252, $"{HeaderRow}\n{plain}{Body}")).Text(Mandate)!.Values);
    }

    [Fact]
    public void A_character_across_two_buffers_is_still_utf8()
    {
        var rows = string.Concat(Enumerable.Repeat("Acme,€€€€€€€€€€€€€€€€€€€€€€,31/01/2025,GBP,0.01,\n", 10_000));

        Assert.Empty(Read($"{HeaderRow}\n{rows}").Faults);
    }

    [Fact]
    public void Mixed_encodings_are_refused_at_the_line() =>
        AssertFault(Read([.. Utf8(Csv), .. Encode(1252, Body)]), "unknown-encoding", 5);

    [Theory]
    [InlineData(1251, "Рост")]
    [InlineData(10000, "Modéré")]
    [InlineData(850, "Modéré")]
    public void Another_code_page_is_refused(int codePage, string name) =>
        AssertFault(Read(Encode(codePage, Csv.Replace("Modéré", name))), "unknown-encoding", 2);

    [Fact]
    public void Western_punctuation_is_not_taken_for_another_code_page() =>
        Assert.Equal(
            ["St James’s – “Cœur”™ €"],
            Read(Encode(1252, Csv.Replace("Modéré", "St James’s – “Cœur”™ €"))).Text(Mandate)!.Values
        );

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", ",\n")]
    [InlineData(",\n", "\n")]
    [InlineData(",\n", ",,,\n")]
    [InlineData("\n", "\n\n  \n,,,,,\n")]
    [InlineData(",", ";")]
    [InlineData(",", "\t")]
    [InlineData(",", "|")]
    [InlineData(",", " , ")]
    [InlineData("Acme", " \"Acme\" ")]
    [InlineData("Acme", "=\"Acme\"")]
    [InlineData("Acme", "\"=\"\"Acme\"\"\"")]
    [InlineData("Acme", "\u00A0Ac\u200Bme\0")]
    [InlineData("é", "e\u0301")]
    [InlineData("GBP", "ＧＢＰ")]
    public void Common_export_variations_give_the_same_rows(string original, string variation) =>
        AssertSampleRows(Read(Csv.Replace(original, variation)));

    // The pairs are from the Unicode Character Database and the examples of UAX #15.
    [Theory]
    [InlineData("A\u030A", "\u00C5")]
    [InlineData("\u212B", "\u00C5")]
    [InlineData("\u00EA\u0323", "\u1EC7")]
    [InlineData("\u1E0B\u0323", "\u1E0D\u0307")]
    [InlineData("q\u0307\u0323", "q\u0323\u0307")]
    [InlineData("\u0438\u0306", "\u0439")]
    [InlineData("\u30AB\u3099", "\u30AC")]
    [InlineData("\u1100\u1161\u11A8", "\uAC01")]
    public void Text_is_converted_to_unicode_normalization_form_c(string written, string expected) =>
        Assert.Equal(expected, Assert.Single(ReadCells(Mandate, ',', [written, expected]).Text(Mandate)!.Values));

    [Fact]
    public void Any_value_quoted_according_to_rfc_4180_is_read_back() =>
        Gen.String[Gen.Char["ab,;\t\"|"], 0, 12]
            .Array[1, 5]
            .Sample(
                inners =>
                {
                    string[] values = [.. inners.Select(inner => $"<{inner}>")];
                    var table = ReadCells(Mandate, ',', values.Select(value => value.Replace("\"", "\"\"")));

                    Assert.Empty(table.Faults);
                    Assert.Equal(
                        values.Select(value =>
                            string.Join(' ', value.Split('\t', StringSplitOptions.RemoveEmptyEntries))
                        ),
                        Cells(table, Mandate)
                    );
                },
                seed: "0000000000001",
                iter: 300,
                threads: 1
            );

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Line_numbers_refer_to_the_original_file(string lineBreak)
    {
        var table = Read(
            $"Title\n\n{HeaderRow}\nAcme,\"Two\nlines\",31/12/2024,GBP,0,\n\n{Body}".Replace("\n", lineBreak)
        );

        Assert.Equal(3, table.HeaderLine);
        Assert.Equal([4, 7, 8, 9], Enumerable.Range(0, table.Rows).Select(table.LineOf));
        Assert.Equal([""], table.Parts);
    }

    [Theory]
    [InlineData("\"Acme")]
    [InlineData("Ac\"me")]
    public void A_stray_quote_in_a_data_row_is_reported(string manager) =>
        Assert.Contains(Read(Csv.Replace("Acme", manager)).Faults, fault => fault is { Rule: "stray-quote", Line: 2 });

    [Fact]
    public void A_stray_quote_above_the_header_is_reported() =>
        AssertFault(Read($"The 5\" report\n{Csv}"), "stray-quote", 1);

    [Fact]
    public void Quotes_within_a_value_are_kept() =>
        Assert.Equal(["A \"B\" C"], Read(Csv.Replace("Modéré", "A \"B\" C")).Text(Mandate)!.Values);

    [Theory]
    [InlineData("0,0123,5")]
    [InlineData("0,0123,")]
    public void An_unquoted_decimal_comma_is_refused(string cells) =>
        AssertFault(Read(Csv.Replace("0.0123,", cells)), "extra-cells", 2);

    [Fact]
    public void A_missing_last_line_break_is_noticed() => Assert.True(Read(Csv.TrimEnd()).EndsWithoutLineBreak);

    [Theory]
    [InlineData("\u001B[32mCore")]
    [InlineData("#REF!")]
    public void Control_characters_and_spreadsheet_errors_are_refused_as_text(string name) =>
        AssertFault(ReadCells(Mandate, ',', [name]), "unreadable-text", 2);

    [Theory]
    [InlineData("%PDF-1.7", "PDF")]
    [InlineData("<html><p>Sign in", "web page")]
    [InlineData("\u0001\u0002\u0003", "binary")]
    public void The_fault_names_an_unsupported_format(string content, string name) =>
        Assert.Contains(name, AssertFault(Read(content), "unsupported-format").Message);

    private static byte[] Encode(int codePage, string text) =>
        (CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage)).GetBytes(text);
}
