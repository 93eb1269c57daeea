using Mpi.Performance;

namespace Mpi.UnitTests;

public sealed class MedianTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(1_000_000)]
    public void Quickselect_finds_the_same_median_as_sorting(int distinctValues)
    {
        var random = new Random(distinctValues);
        for (var length = 1; length < 400; length++)
        {
            double[] values = [.. Enumerable.Range(0, length).Select(_ => (double)random.Next(distinctValues) - 3)];
            double[] sorted = [.. values.Order()];
            var median = (sorted[(length - 1) / 2] + sorted[length / 2]) / 2;

            Assert.All([values, [.. sorted], [.. sorted.Reverse()]], (double[] order) =>
                Assert.Equal(median, Statistics.Median(order))
            );
        }
    }
}
