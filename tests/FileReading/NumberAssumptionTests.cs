using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class NumberAssumptionTests
{
    private static readonly Column Series = Returns with { IsSeries = true };

    [Theory]
    [InlineData("Id;Returns\nx;5\nx;1,234\n", "is 1.234.")]
    [InlineData("Id,Returns\nx,5\nx,\"1,234\"\n", "is 1234.")]
    [InlineData("Cash\tReturns\n0,5\t5\n0,5\t1.234\n", "is 1234.")]
    public void A_decimal_mark_inferred_from_context_is_reported_as_an_assumption(string text, string reading) =>
        Assert.Contains(reading, AssertAssumption(Read(text, Returns, Cash), "assumed-decimal-mark", false, 3).Message);

    [Theory]
    [InlineData("Id,Returns\nx,1.234\n")]
    [InlineData("Id;Returns\nx;1,234\nx;0,5\n")]
    [InlineData("Id;Returns\nx;1234\n")]
    public void A_standard_or_unambiguous_decimal_mark_needs_no_assumption(string text) =>
        Assert.Empty(Read(text, Returns).Assumptions);

    [Theory]
    [InlineData(".")]
    [InlineData("\".\"")]
    public void A_lone_point_in_a_series_is_a_missing_value(string cell)
    {
        var table = Read($"Id,Returns\n1,0.5\n2,{cell}\n3,.5\n4,{cell}\n", Series);

        Assert.Equal(["0.5", "", "0.5", ""], Cells(table, Series));
        Assert.Contains("missing value in 2 rows", AssertAssumption(table, "missing-marker", false, 3).Message);
    }

    [Fact]
    public void A_lone_point_is_refused_outside_a_series_and_in_version_1()
    {
        const string Text = "Id,Returns\n1,.\n";

        AssertFault(Read(Text, Returns), "unreadable-number", 2);
        AssertFault(Read(Text, new TableLayout([Series]) { UsesVersion1Rules = true }), "unreadable-number", 2);
    }
}
