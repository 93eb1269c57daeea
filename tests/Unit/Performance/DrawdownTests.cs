using Mpi.Performance;

namespace Mpi.UnitTests;

public sealed class DrawdownTests
{
    // The value goes from 1 to 0.5, 0.75, 1.5 and 1.125. These returns are exact in binary.
    private static readonly double[] MonthlyReturns = [-0.5, 0.5, 1, -0.25];

    [Fact]
    public void The_series_gives_the_fall_from_the_peak_after_each_month()
    {
        double[] expected = [0.5 - 1, 0.75 - 1, 0, (1.125 / 1.5) - 1];

        Assert.Equal(expected, Drawdown.Series(MonthlyReturns));
    }

    [Fact]
    public void Each_fall_is_listed_with_its_peak_trough_and_recovery()
    {
        var january = new Month(2025, 1);
        List<Drawdown> expected =
        [
            new(Peak: january - 1, Trough: january, Depth: 0.5, Recovered: january + 2),
            new(Peak: january + 2, Trough: january + 3, Depth: 0.25, Recovered: null),
        ];

        Assert.Equal(expected, Drawdown.All(MonthlyReturns, january));
    }
}
