using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

/// <summary>Text with no quotation mark has a splitter and a number parser of its own. The general ones say what is right.</summary>
public sealed class FastLaneTests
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
    public void Quoting_every_cell_changes_nothing(int seed)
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
    public void Decimals_are_read_as_the_runtime_reads_them()
    {
        var random = new Random(1);
        string[] cells = [.. Enumerable.Range(0, 20_000).Select(_ => Decimal(random))];

        var numbers = Read($"Id,Returns\n{string.Concat(cells.Select(cell => $"x,{cell}\n"))}", Returns)
            .Numbers(Returns)!;

        Assert.Equal(cells.Select(double.Parse), Enumerable.Range(0, cells.Length).Select(row => numbers[row]));
    }

    [Fact]
    public void Arrays_that_held_one_file_leave_no_trace_in_the_next()
    {
        var files = Enumerable
            .Range(1, 4)
            .Select(seed => Utf8(Text(Rows(seed, 12_000 - (1_000 * seed)), ',', "\n", "")))
            .ToList();
        var alone = files.ConvertAll(file => Lines(Read(file)));

        foreach (var (file, expected) in files.Zip(alone))
        {
            using var workspace = new ColumnBuffers();
            Assert.Equal(expected, Lines(TableReader.Read(new MemoryStream(file), Layout, workspace: workspace)));
        }
    }

    private static string Decimal(Random random) =>
        $"{(random.Next(2) == 0 ? "-" : "")}{random.Next(100)}."
        + $"{random.NextInt64(1L << 60, long.MaxValue)}"[..random.Next(1, 19)];

    private static List<string[]> Rows(int seed, int count)
    {
        var random = new Random(seed);
        return
        [
            HeaderRow.Split(','),
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    random.Next(500) == 0
                        ? ["", "", "", "", "", ""]
                        : (string[])
                            [
                                Names[random.Next(Names.Length)],
                                $"M{random.Next(2_000)}",
                                $"31/{random.GetItems<int>([1, 3, 5, 7], 1)[0]:00}/2025",
                                "GBP",
                                Decimal(random),
                                Numbers[random.Next(seed % 4 == 0 ? Numbers.Length : Numbers.Length - 4)],
                            ]
                ),
        ];
    }

    private static string Text(List<string[]> rows, char separator, string ending, string quote) =>
        string.Concat(rows.Select(row => string.Join(separator, row.Select(cell => $"{quote}{cell}{quote}")) + ending));
}
