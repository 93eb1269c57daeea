using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

/// <summary>
/// Text without quotation marks is read by a faster splitter and number parser. These tests check that they agree with
/// the general ones.
/// </summary>
public sealed class UnquotedTextTests
{
    private static readonly string[] Numbers =
    [
        "",
        " ",
        "0",
        "-0",
        "7",
        "42",
        "100",
        "-5",
        "+5",
        "007",
        ".5",
        "5.",
        "1e-3",
        "1.5%",
        "(2%)",
        " 3 ",
        "--1",
        "1.2.3",
        "-",
        "n/a",
    ];

    private static readonly string[] Names =
    [
        "Acme",
        "acme",
        " Acme ",
        "Modéré",
        "",
        "A name that is longer than sixteen bytes",
        "A name that",
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Quoted_and_unquoted_text_give_the_same_table(int seed)
    {
        var rows = Rows(seed, 5_000);
        var (separator, ending) = (";,\t"[seed % 3], seed % 2 == 0 ? "\n" : "\r\n");

        var (bare, quoted) = (Read(Text(rows, separator, ending, "")), Read(Text(rows, separator, ending, "\"")));

        Assert.True(quoted.Rows > 4_900);
        Assert.Equal(Lines(quoted), Lines(bare));
        Assert.Equal(quoted.Faults, bare.Faults);
        Assert.Equal(
            Enumerable.Range(0, quoted.Rows).Select(quoted.LineOf),
            Enumerable.Range(0, bare.Rows).Select(bare.LineOf)
        );
    }

    [Fact]
    public void Decimals_give_the_same_values_as_double_parse()
    {
        var random = new Random(1);
        string[] cells = [.. Enumerable.Range(0, 20_000).Select(_ => RandomDecimal(random))];

        var numbers = Read($"Id,Returns\n{string.Concat(cells.Select(cell => $"x,{cell}\n"))}", Returns)
            .Numbers(Returns)!;

        Assert.Equal(cells.Select(double.Parse), Enumerable.Range(0, cells.Length).Select(row => numbers[row]));
    }

    [Fact]
    public void Reused_column_buffers_keep_no_data_from_the_previous_file()
    {
        var files = Enumerable
            .Range(1, 4)
            .Select(seed => Utf8(Text(Rows(seed, 12_000 - (1_000 * seed)), ',', "\n", "")))
            .ToList();
        var alone = files.ConvertAll(file => Lines(Read(file)));

        foreach (var (file, expected) in files.Zip(alone))
        {
            using var buffers = new ColumnBuffers();
            Assert.Equal(expected, Lines(TableReader.Read(new MemoryStream(file), Layout, workspace: buffers)));
        }
    }

    private static string RandomDecimal(Random random) =>
        $"{(random.Next(2) == 0 ? "-" : "")}{random.Next(100)}."
        + $"{random.NextInt64(1L << 60, long.MaxValue)}"[..random.Next(1, 19)];

    private static List<string[]> Rows(int seed, int count)
    {
        var random = new Random(seed);
        return
        [
            HeaderRow.Split(','),
            .. Enumerable.Range(0, count).Select(_ => RandomRow(random, allowNonNumbers: seed % 4 == 0)),
        ];
    }

    private static string[] RandomRow(Random random, bool allowNonNumbers)
    {
        if (random.Next(500) == 0)
            return ["", "", "", "", "", ""];

        // The last four entries of Numbers are not numbers.
        var numberChoices = allowNonNumbers ? Numbers.Length : Numbers.Length - 4;
        return
        [
            Names[random.Next(Names.Length)],
            $"M{random.Next(2_000)}",
            $"31/{random.GetItems<int>([1, 3, 5, 7], 1)[0]:00}/2025",
            "GBP",
            RandomDecimal(random),
            Numbers[random.Next(numberChoices)],
        ];
    }

    private static string Text(List<string[]> rows, char separator, string ending, string quote) =>
        string.Concat(rows.Select(row => string.Join(separator, row.Select(cell => $"{quote}{cell}{quote}")) + ending));
}
