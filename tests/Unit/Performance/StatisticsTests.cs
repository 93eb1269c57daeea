using Mpi.Performance;

namespace Mpi.UnitTests;

public sealed class StatisticsTests
{
    private const double Tolerance = 1e-14;

    [Fact]
    public void Returns_link_geometrically() =>
        Assert.Equal((1.1 * 0.9) - 1, Statistics.Cumulative([0.1, -0.1]), Tolerance);

    [Fact]
    public void Two_years_are_annualised_by_the_square_root() =>
        Assert.Equal(0.1, Statistics.Annualised([0.21, .. new double[23]])!.Value, Tolerance);

    [Fact]
    public void Nothing_under_a_year_is_annualised()
    {
        Assert.Null(Statistics.Annualised(new double[11]));
        Assert.Null(Statistics.Volatility(new double[11]));
    }

    [Fact]
    public void Volatility_divides_by_n_or_for_a_sample_by_one_less()
    {
        Assert.Equal(0.01 * Math.Sqrt(12), Statistics.Volatility(Alternating(0.03, 0.01))!.Value, Tolerance);
        Assert.Equal(
            0.01 * Math.Sqrt(12.0 * 12 / 11),
            Statistics.Volatility(Alternating(0.03, 0.01), sample: true)!.Value,
            Tolerance
        );
    }

    [Theory]
    [InlineData(new[] { -0.1, 0.5 }, 0.1)]
    [InlineData(new[] { 0.5, -0.1, 0.05, -0.2, 0.9 }, 1 - (0.9 * 1.05 * 0.8))]
    [InlineData(new[] { -0.1, 0.2, -0.05 }, 0.1)]
    [InlineData(new[] { 0.01, 0.02 }, 0)]
    public void Drawdown_is_the_largest_fall_from_a_peak_including_the_opening_value(
        double[] returns,
        double expected
    ) => Assert.Equal(expected, Statistics.MaxDrawdown(returns), Tolerance);

    [Fact]
    public void Tracking_error_is_the_deviation_of_the_differences() =>
        Assert.Equal(
            0.015 * Math.Sqrt(12),
            Statistics.TrackingError(Alternating(0.03, 0.01), Alternating(0.01, 0.02))!.Value,
            Tolerance
        );

    // The relative returns are 1.133 / 1.1 - 1 = 3% and 0.909 / 0.9 - 1 = 1%.
    [Fact]
    public void The_information_ratio_uses_geometric_relative_returns() =>
        Assert.Equal(
            0.02 * 12 / (0.01 * Math.Sqrt(12)),
            Statistics.InformationRatio(Alternating(0.133, -0.091), Alternating(0.1, -0.1))!.Value,
            1e-11
        );

    [Fact]
    public void A_series_equal_to_its_benchmark_has_no_information_ratio() =>
        Assert.Null(Statistics.InformationRatio(Alternating(0.1, -0.1), Alternating(0.1, -0.1)));

    // The rank is share × (n − 1), counted from 0.
    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.3, 1.9)]
    [InlineData(0.5, 2.5)]
    [InlineData(1, 4)]
    public void Percentiles_interpolate_between_ranks(double share, double expected) =>
        Assert.Equal(expected, Statistics.Percentile([1, 2, 3, 4], share), Tolerance);

    [Fact]
    public void A_mean_loses_nothing_to_cancellation() => Assert.Equal(0.5, Statistics.Mean([1, 1e100, 1, -1e100]));

    [Fact]
    public void A_published_figure_has_12_places_and_no_negative_zero()
    {
        Assert.Equal(0.333333333333, Statistics.RoundForPublication(1.0 / 3));
        Assert.False(double.IsNegative(Statistics.RoundForPublication(-1e-14)));
    }

    private static double[] Alternating(double first, double second) =>
        [.. Enumerable.Range(0, 12).Select(month => month % 2 == 0 ? first : second)];
}
