using Mpi.Performance;

namespace Mpi.UnitTests;

public sealed class ModifiedDietzTests
{
    private const double Tolerance = 1e-12;

    [Fact]
    public void Without_flows_the_return_is_the_change_in_value() =>
        Assert.Equal((210.0 / 200) - 1, ModifiedDietz.Return(opening: 200, closing: 210, flows: [])!.Value, Tolerance);

    [Fact]
    public void Flows_are_excluded_from_the_gain_and_weighted_in_the_capital()
    {
        // In a month of 30 days, 300 is paid in on the 10th and 100 is withdrawn on the 24th.
        var actual = ModifiedDietz.Return(opening: 1_000, closing: 1_250, [(300, 20.0 / 30), (-100, 6.0 / 30)]);

        Assert.Equal((1_250.0 - 1_000 - 300 + 100) / (1_000 + 200 - 20), actual!.Value, Tolerance);
    }

    [Theory]
    [InlineData(-200)]
    [InlineData(-300)]
    public void There_is_no_return_unless_average_capital_is_positive(double withdrawal) =>
        Assert.Null(ModifiedDietz.Return(opening: 100, closing: 10, [(withdrawal, 0.5)]));
}
