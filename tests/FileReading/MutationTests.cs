using System.Text;
using ICSharpCode.SharpZipLib.Zip;
using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

/// <summary>
/// Damages valid files at random, and checks that reading gives rows or faults and never throws. Each damaged copy has
/// its own seed, which a failure reports.
/// </summary>
public sealed class MutationTests
{
    private const int Mutants = 1_000;

    private static readonly byte[][] Insertions =
    [
        [0],
        [0xFF, 0xFF, 0xFF, 0x7F],
        [0xFF, 0xFF, 0xFF, 0xFF],
        [0, 0, 0, 0],
        .. "\" , ; \n \r \t % ( - . / e9 0 99999999999 < \u001B \u0301 \uFEFF".Split(' ').Select(Utf8),
    ];

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void Damaged_text_gives_rows_or_faults(string encoding)
    {
        var file = Encoding
            .GetEncoding(encoding)
            .GetBytes($"Title\n{Csv}\"Acme\",Core,30-Apr-25,GBP,(1.5%),\"1,234.50\"\n");

        // Text can be damaged only in its encoding.
        Check(
            random => Mutate(file, random),
            table =>
                Assert.DoesNotContain(table.Faults, fault =>
                    fault.Rule == "damaged-file" && !fault.Message.Contains("UTF-")
                )
        );
    }

    [Fact]
    public void A_damaged_xls_gives_rows_or_faults()
    {
        var file = Fixture("1900.xls");

        Check(random => Mutate(file, random));
    }

    [Fact]
    public void Damaged_xml_in_a_valid_package_gives_rows_or_faults()
    {
        var parts = Package(Row() + Row("<c r='C3'><v>45716</v></c>", "<c r='E3' s='0'><f>A1</f><v>1E-3</v></c>"));

        Check(random =>
        {
            var target = random.Next(2) == 0 ? parts.Length - 1 : random.Next(parts.Length);
            return Zip([
                .. parts.Select((part, index) => index == target ? (part.Name, Mutate(part.Bytes, random)) : part),
            ]);
        });
    }

    [Theory]
    [InlineData(Protection.None)]
    [InlineData(Protection.ZipCrypto)]
    [InlineData(Protection.Aes256)]
    public void A_damaged_zip_gives_the_original_rows_or_faults(Protection protection) =>
        CheckChecksummedFile(Zip(protection, ("a.csv", Utf8(Csv))));

    [Fact]
    public void A_damaged_xlsx_gives_the_original_rows_or_faults() => CheckChecksummedFile(Workbook());

    [Theory]
    [InlineData("1900.ods")]
    [InlineData("1900.xlsb")]
    public void A_damaged_package_gives_the_original_rows_or_faults(string name) => CheckChecksummedFile(Fixture(name));

    [Theory]
    [InlineData("1900.ods", "content.xml")]
    [InlineData("1900.xlsb", ".bin")]
    public void Damaged_parts_in_a_valid_package_give_rows_or_faults(string name, string suffix)
    {
        var parts = Unzip(Fixture(name)).Where(part => !part.Name.EndsWith(".png", StringComparison.Ordinal)).ToArray();
        var targets = parts.Where(part => part.Name.EndsWith(suffix, StringComparison.Ordinal)).ToArray();

        Check(random =>
        {
            var target = targets[random.Next(targets.Length)];
            var damaged = (target.Name, Mutate(target.Bytes, random));
            var files = parts.Select(part => part.Name == target.Name ? damaged : part);
            return Zip(Protection.None, CompressionMethod.Stored, UseZip64.Off, [.. files]);
        });
    }

    [Theory]
    [InlineData("1904.fods")]
    [InlineData("1900.xml")]
    [InlineData("1904.html")]
    public void Damaged_markup_gives_rows_or_faults(string name)
    {
        var file = Fixture(name);

        Check(random => Mutate(file, random));
    }

    /// <summary>A ZIP has checksums, so damage must cause a fault or leave the rows unchanged.</summary>
    private static void CheckChecksummedFile(byte[] file) =>
        Check(
            random => Mutate(file, random),
            table => Assert.True(table.Faults.Count > 0 || Lines(table).SequenceEqual(Expected))
        );

    private static void Check(Func<Random, byte[]> mutant, Action<Table>? extraCheck = null) =>
        Assert.All(Enumerable.Range(0, Mutants), seed =>
        {
            var bytes = mutant(new Random(seed));
            var table = Read(bytes, Password);

            Assert.True(table.HasRows || table.Faults.Count > 0);
            Assert.Equal(table.Rows, Lines(table).Length);
            Assert.All(table.Faults, fault => Assert.Matches("^[a-z]+(-[a-z]+)+$", fault.Rule));
            Assert.DoesNotContain(
                string.Concat(table.Faults.Select(f => f.Part + f.Value + f.Message).Concat(table.Conventions)),
                char.IsControl
            );
            for (var row = 0; row < table.Rows; row++)
            {
                Assert.InRange(table.PartOf(row), 0, table.Parts.Count - 1);
                Assert.True(
                    table.Faults.Count > 0
                        || table.Numbers(Returns)!.IsBlank(row)
                        || double.IsFinite(table.Numbers(Returns)![row])
                );
                Assert.True(
                    table.Faults.Count > 0 || table.Dates(Date)!.IsBlank(row) || table.Dates(Date)![row] is not null
                );
            }

            extraCheck?.Invoke(table);

            // These run on a file before it is read, and must not throw either.
            ZipFileProbe.IsTruncated(new MemoryStream(bytes));
            if (EncryptedZip.IsEncrypted(new MemoryStream(bytes)))
                EncryptedZip.Decrypt(new MemoryStream(bytes), Password, new MemoryStream());
        });

    private static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original;
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Length > 0; edits--)
        {
            var at = random.Next(bytes.Length);
            var end = Math.Min(bytes.Length, at + random.Next(1, 40));
            var insertion = Insertions[random.Next(Insertions.Length)];

            // In order: truncate, delete a range, repeat a range, insert, overwrite, or change one byte.
            bytes = random.Next(10) switch
            {
                0 => bytes[..at],
                1 => [.. bytes[..at], .. bytes[end..]],
                2 => [.. bytes[..end], .. bytes[at..]],
                3 => [.. bytes[..at], .. insertion, .. bytes[at..]],
                < 7 => [.. bytes[..at], .. insertion, .. bytes.Skip(at + insertion.Length)],
                _ => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
            };
        }

        return bytes;
    }
}
