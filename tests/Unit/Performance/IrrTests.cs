using Mpi.Performance;

namespace Mpi.UnitTests;

public sealed class IrrTests
{
    [Fact]
    public void Flows_that_change_sign_twice_have_both_their_roots() =>
        Assert.Equal([0.1, 0.2], Irr.Roots([(-100, 2), (230, 1), (-132, 0)]));

    [Fact]
    public void Flows_that_no_rate_balances_have_no_root() => Assert.Empty(Irr.Roots([(-100, 2), (230, 1), (-140, 0)]));

    [Fact]
    public void A_root_where_the_curve_touches_zero_without_crossing_is_found() =>
        Assert.Equal(0.1, Assert.Single(Irr.Roots([(-100, 2), (220, 1), (-121, 0)])), 6);

    [Theory]
    [InlineData(-0.999, 1)]
    [InlineData(-0.95, 1.0 / 365)]
    [InlineData(25, 2.0 / 365)]
    public void Heavy_losses_and_very_short_periods_converge(double rate, double length)
    {
        var closing = (1000 * Math.Pow(1 + rate, length)) + (400 * Math.Pow(1 + rate, length / 2));

        Assert.Equal(rate, Assert.Single(Irr.Roots([(1000, length), (400, length / 2), (-closing, 0)])), 8);
    }

    [Fact]
    public void Every_root_solves_the_equation_and_the_roots_include_the_true_rate()
    {
        var random = new Random(7);
        for (var trial = 0; trial < 300; trial++)
        {
            var rate = (random.NextDouble() * 2) - 0.9;
            List<(double Amount, double Weight)> flows =
            [
                (1000, 1),
                .. Enumerable
                    .Range(0, random.Next(1, 7))
                    .Select(_ => (random.Next(-3000, 3000), random.Next(1, 30) / 30.0)),
            ];
            flows.Add((-Balance(rate), 0));

            var roots = Irr.Roots(flows);

            Assert.Contains(roots, root => Math.Abs(root - rate) < 1e-7);
            Assert.All(roots.Where(root => root > -0.999), root =>
                Assert.Equal(0, Balance(root) / (1000 * (2 + root)), 6)
            );

            double Balance(double at) => flows.Sum(flow => flow.Amount * Math.Pow(1 + at, flow.Weight));
        }
    }
}
