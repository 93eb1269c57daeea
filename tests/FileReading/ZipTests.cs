using ICSharpCode.SharpZipLib.Zip;
using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

public sealed class ZipTests
{
    public static TheoryData<Protection> Encryptions => [Protection.ZipCrypto, Protection.Aes128, Protection.Aes256];

    [Theory]
    [InlineData(Protection.None)]
    [MemberData(nameof(Encryptions))]
    public void Every_file_format_gives_the_same_rows_inside_a_zip(Protection protection) =>
        Assert.All([Utf8(Csv), Workbook(), Fixture("1900.xls"), Zip(("inner.csv", Utf8(Csv)))], file =>
            AssertSampleRows(Read(Zip(protection, ("data", file)), Password))
        );

    [Theory]
    [InlineData(Protection.None, CompressionMethod.Stored, UseZip64.Off)]
    [InlineData(Protection.None, CompressionMethod.Deflated, UseZip64.On)]
    [InlineData(Protection.Aes256, CompressionMethod.Stored, UseZip64.Off)]
    [InlineData(Protection.Aes256, CompressionMethod.Deflated, UseZip64.On)]
    public void Stored_and_zip64_entries_are_read(Protection protection, CompressionMethod method, UseZip64 zip64) =>
        AssertSampleRows(Read(Zip(protection, method, zip64, ("a.csv", Utf8(Csv))), Password));

    // The first two were written by 7-Zip, and the others by Info-ZIP.
    [Theory]
    [InlineData("aes192-deflate64.zip", Password)]
    [InlineData("bzip2.zip", null)]
    [InlineData("streamed.zip", Password)]
    [InlineData("password-utf8.zip", "£5 café")]
    [InlineData("password-dos.zip", "£5 café")]
    public void Zips_from_other_programs_are_read(string name, string? password) =>
        AssertSampleRows(Read(Fixture(name), password));

    [Theory]
    [MemberData(nameof(Encryptions))]
    public void A_long_entry_decrypts_to_the_same_bytes(Protection protection)
    {
        var (bytes, plain) = (new byte[300_001], new MemoryStream());
        new Random(1).NextBytes(bytes);

        Assert.Null(EncryptedZip.Decrypt(new MemoryStream(Zip(protection, ("a", bytes))), Password, plain));
        Assert.Equal(bytes, Unzip(plain.ToArray()).Single().Bytes);
    }

    [Fact]
    public void Each_entry_has_its_own_conventions_and_other_files_are_skipped()
    {
        var table = Read(
            Zip(
                ("readme.txt", Utf8("The 5\" report\n")),
                ("q1/", []),
                ("q1/a.csv", Utf8(Csv.TrimEnd())),
                ("__MACOSX/q1/._a.csv", Utf8(Csv)),
                ("letter.pdf", Utf8("%PDF-1.7")),
                ("b.csv", Utf8(Csv.Replace(',', ';').Replace('.', ','))),
                ("c.xlsx", Workbook())
            )
        );

        Assert.Empty(table.Faults);
        Assert.Equal([.. Expected, .. Expected, .. Expected], Lines(table));
        Assert.Equal(["q1/a.csv", "b.csv", "c.xlsx/Data"], table.Parts);
        Assert.False(table.EndsWithoutLineBreak);
    }

    [Theory]
    [MemberData(nameof(Encryptions))]
    public void A_wrong_or_missing_password_is_reported(Protection protection)
    {
        var zip = Zip(protection, ("a.csv", Utf8(Csv)));

        // ZipCrypto lets one wrong password in 256 past its first check.
        var wrong = Enumerable
            .Range(0, protection == Protection.ZipCrypto ? 1_000 : 3)
            .Select(number => $"guess {number}");
        Assert.All(wrong.Append("").Append(null), password =>
            Assert.Contains("password", AssertFault(Read(zip, password), "zip-password").Message)
        );
        Assert.Equal("zip-password", EncryptedZip.Decrypt(new MemoryStream(zip), "guess", new MemoryStream())?.Rule);
    }

    [Theory]
    [InlineData(Protection.None)]
    [MemberData(nameof(Encryptions))]
    public void A_flipped_bit_causes_a_fault_or_leaves_the_rows_unchanged(Protection protection)
    {
        var zip = Zip(protection, CompressionMethod.Stored, UseZip64.Off, ("a.csv", Utf8(Csv)), ("b.csv", Utf8(Csv)));
        for (var at = 0; at < zip.Length; at++)
        {
            zip[at] ^= 1;
            if (Read(zip, Password) is { Faults: [] } table)
                Assert.Equal([.. Expected, .. Expected], Lines(table));
            zip[at] ^= 1;
        }
    }

    [Theory]
    [MemberData(nameof(Encryptions))]
    public void Decrypting_gives_a_plain_zip_of_the_same_files(Protection protection)
    {
        var (first, second) = (Decrypt(), Decrypt());
        var (name, bytes) = Assert.Single(Unzip(first));

        Assert.Equal("a.csv", name);
        Assert.Equal(Utf8(Csv), bytes);
        Assert.Equal(first, second);
        Assert.False(EncryptedZip.IsEncrypted(new MemoryStream(first)));

        byte[] Decrypt()
        {
            var (zip, plain) = (new MemoryStream(Zip(protection, ("a.csv", Utf8(Csv)))), new MemoryStream());
            Assert.True(EncryptedZip.IsEncrypted(zip));
            Assert.Null(EncryptedZip.Decrypt(zip, Password, plain));
            return plain.ToArray();
        }
    }

    [Fact]
    public void A_zip_that_mixes_encrypted_and_unencrypted_entries_is_refused()
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipOutputStream(bytes) { IsStreamOwner = false })
        {
            foreach (var password in new[] { Password, null })
            {
                zip.Password = password;
                zip.PutNextEntry(new ZipEntry($"{password}.csv"));
                zip.Write(Utf8(Csv));
                zip.CloseEntry();
            }
        }

        Assert.Equal("partly-encrypted", EncryptedZip.Decrypt(bytes, Password, new MemoryStream())?.Rule);
    }

    [Fact]
    public void A_truncated_zip_is_detected_even_when_it_contains_a_complete_zip()
    {
        var zip = Zip(
            Protection.None,
            CompressionMethod.Stored,
            UseZip64.Off,
            ("inner.zip", Zip(("a.csv", Utf8(Csv))))
        );

        Assert.All(Enumerable.Range(4, zip.Length - 4), length =>
        {
            Assert.True(ZipFileProbe.IsTruncated(new MemoryStream(zip[..length])));
            AssertFault(Read(zip[..length]), "damaged-file");
        });
        Assert.False(ZipFileProbe.IsTruncated(new MemoryStream(zip)));
        Assert.False(ZipFileProbe.IsTruncated(new MemoryStream(Utf8(Csv))));
    }

    [Fact]
    public void An_empty_zip_has_no_data_rows() => AssertFault(Read(Zip()), "no-data-rows");
}
