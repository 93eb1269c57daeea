namespace Mpi.Cli;

/// <summary>Invented monthly returns of cash, bonds and equities, in three currencies that move together.</summary>
internal sealed class InventedMarket
{
    private readonly Dictionary<(Currency, int), (double Bonds, double Equities)> returns = [];

    public InventedMarket(int months, Random random)
    {
        for (var month = 0; month < months; month++)
        {
            var (rates, shares) = (random.Normal(), random.Normal());
            foreach (var currency in Enum.GetValues<Currency>())
            {
                returns[(currency, month)] = (
                    0.0025 + (0.009 * ((0.8 * rates) + (0.2 * shares) + (0.5 * random.Normal()))),
                    0.0075 + (0.036 * ((0.95 * shares) + (0.3 * random.Normal())))
                );
            }
        }
    }

    public double Return(Currency currency, int month, double equities, double cash) =>
        (equities * returns[(currency, month)].Equities)
        + ((1 - equities - cash) * returns[(currency, month)].Bonds)
        + (cash * 0.002);
}

internal static class Gaussian
{
    /// <summary>
    /// Approximates a standard normal variable as the sum of twelve uniform numbers minus six. This avoids logarithms,
    /// whose last bits can differ between platforms.
    /// </summary>
    public static double Normal(this Random random) => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
}
