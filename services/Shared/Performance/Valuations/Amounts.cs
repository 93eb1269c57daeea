using System.Globalization;

namespace Mpi.Performance;

/// <summary>Exact arithmetic on amounts of money, which are stored as doubles.</summary>
internal static class Amounts
{
    /// <summary>The largest amount of money that is accepted as input.</summary>
    public const double MaxAmount = 1e15;

    private const decimal HalfAPenny = 0.005m;

    /// <summary>Adds in decimal, so that 100.1 + 200.2 − 300.3 is exactly zero.</summary>
    public static double Sum(IEnumerable<double> amounts)
    {
        var terms = amounts.Where(amount => amount != 0).ToList();
        return terms.Count < 2 ? terms.Sum() : ToDouble(terms.Sum(ToDecimal));
    }

    public static double FromPence(double pence) => ToDouble(ToDecimal(pence) / 100);

    /// <summary>Treats less than half a penny as zero, since it is only a spreadsheet's rounding error.</summary>
    public static double ZeroIfNegligible(double amount) => Math.Abs(amount) < (double)HalfAPenny ? 0 : amount;

    // Convert through text, because a cast would round to 15 digits. The shortest text that round-trips is the number
    // that the file contained.
    private static decimal ToDecimal(double amount) =>
        decimal.Parse(Math.Clamp(amount, -1e20, 1e20).ToString("R"), NumberStyles.Float, CultureInfo.InvariantCulture);

    // Adding zero turns −0 into 0.
    private static double ToDouble(decimal amount) =>
        double.Parse(amount.ToString(), CultureInfo.InvariantCulture) + 0.0;
}
