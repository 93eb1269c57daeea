using System.Buffers.Binary;
using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

public sealed class LimitTests
{
    [Fact]
    public void A_file_exactly_at_its_limits_is_read() =>
        AssertSampleRows(
            Read(
                Csv,
                new TableLimits
                {
                    MaxFileBytes = Utf8(Csv).Length,
                    MaxRows = 4,
                    MaxCells = 18,
                    MaxColumns = 6,
                    MaxCellLength = 10,
                }
            )
        );

    [Fact]
    public void Exceeding_each_limit_gives_its_own_fault_code()
    {
        var (csv, nested) = (Utf8(Csv), Zip(("a.zip", Zip(("a.csv", Utf8(Csv))))));
        (byte[] File, TableLimits Limits, string Rule)[] cases =
        [
            (csv, new() { MaxFileBytes = csv.Length - 1 }, "file-too-large"),
            (csv, new() { MaxRows = 3 }, "too-many-rows"),
            (Workbook(), new() { MaxRows = 3 }, "too-many-rows"),
            (csv, new() { MaxCells = 17 }, "too-many-cells"),
            (csv, new() { MaxColumns = 5 }, "too-many-columns"),
            (Workbook(), new() { MaxColumns = 5 }, "too-many-columns"),
            (csv, new() { MaxCellLength = 9 }, "cell-too-long"),
            (Workbook(), new() { MaxCellLength = 9 }, "cell-too-long"),
            (csv, new() { MaxTextBytes = 200 }, "too-much-text"),
            (nested, new() { MaxZipEntries = 1 }, "too-many-entries"),
            (nested, new() { MaxZipDepth = 1 }, "nested-too-deep"),
            (nested, new() { MaxExpandedBytes = 300 }, "expands-too-far"),
            (nested, new() { MaxBufferedBytes = 100 }, "file-too-large"),
            (Fixture("1900.xls"), new() { MaxXlsBytes = 1_000 }, "file-too-large"),
        ];

        Assert.All(cases, each =>
        {
            var table = Read(each.File, limits: each.Limits);

            Assert.Equal((each.Rule, false), (Assert.Single(table.Faults).Rule, table.HasRows));
            Assert.Contains("limit", table.Faults[0].Message);
        });
    }

    [Fact]
    public void A_zip_that_expands_too_far_is_refused_before_it_is_inflated() =>
        AssertRefusedWithin(megabytes: 2, Zip(("a.csv", new byte[40 << 20])), "expands-too-far");

    [Fact]
    public void An_entry_larger_than_its_declared_size_is_refused()
    {
        // The uncompressed size is 24 bytes into the directory's record, and 22 into the local one (APPNOTE 4.3.12 and
        // 4.3.7).
        var zip = Zip(("a.csv", new byte[8 << 20]));
        BinaryPrimitives.WriteInt32LittleEndian(zip.AsSpan(zip.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 1_000);
        BinaryPrimitives.WriteInt32LittleEndian(zip.AsSpan(22), 1_000);

        AssertRefusedWithin(megabytes: 2, zip, "damaged-file");
    }

    [Fact]
    public void Too_many_lines_are_refused_before_any_is_stored() =>
        AssertRefusedWithin(megabytes: 2, Utf8(Csv + new string('\n', 20_000_000)), "too-many-rows");

    [Fact]
    public void A_huge_cell_in_a_workbook_is_not_loaded() =>
        AssertRefusedWithin(megabytes: 16, Zip(Package(Row(rest: Inline(new string('x', 20 << 20))))), "cell-too-long");

    [Fact]
    public void A_quote_that_never_closes_is_not_loaded() =>
        AssertRefusedWithin(megabytes: 160, Utf8($"{Csv}\"{new string('x', 40 << 20)}"), "cell-too-long");

    [Fact]
    public void A_workbook_may_not_define_entities()
    {
        var package = Package(Row());
        package[^1].Bytes = [.. Utf8("<!DOCTYPE worksheet [<!ENTITY a 'b'>]>"), .. package[^1].Bytes];

        AssertFault(Read(Zip(package)), "damaged-file");
    }

    [Fact]
    public void At_most_a_thousand_faults_are_listed_for_each_rule()
    {
        var table = Read(HeaderRow + string.Concat(Enumerable.Repeat("\nAcme,Core,soon,GBP,lots,", 1_500)));

        Assert.Equal([1_000, 1_000], table.Faults.CountBy(fault => fault.Rule).Select(pair => pair.Value));
        Assert.Equal(1_500, table.Rows);
    }

    private static void AssertRefusedWithin(int megabytes, byte[] file, string rule)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var table = Read(file);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, megabytes << 20);
        Assert.Equal(rule, Assert.Single(table.Faults).Rule);
    }
}
