namespace Mpi.Performance;

/// <summary>
/// Solves for the internal rate of return (GIPS 32.A.18): every R above −100% at which Σ amount × (1 + R)^weight is
/// zero.
/// </summary>
/// <remarks>
/// Substituting t = ln(1 + R) gives a sum of exponentials. By Rolle's theorem, a root of its derivative lies between
/// any two of its roots, and the derivative has one term fewer. The derivative's roots, found recursively, therefore
/// divide the range into intervals with at most one root each, and each interval is bisected. This needs no starting
/// guess and cannot miss a root.
/// </remarks>
internal static class Irr
{
    // The search covers t from −50 to 50. No real portfolio grows or shrinks by a factor of e^50.
    private const double SearchLimit = 50;

    /// <returns>
    /// The roots in ascending order, rounded to 12 places so that they are the same on every platform.
    /// </returns>
    public static List<double> Roots(IEnumerable<(double Amount, double Weight)> flows)
    {
        // Combine flows of equal weight, drop those that cancel, and sort by weight.
        (double Amount, double Weight)[] terms =
        [
            .. from flow in flows
            group flow.Amount by flow.Weight into sameWeight
            where sameWeight.Sum() != 0
            orderby sameWeight.Key
            select (sameWeight.Sum(), sameWeight.Key),
        ];
        return [.. LogRoots(terms).Select(root => Statistics.RoundForPublication(Math.Exp(root) - 1)).Distinct()];
    }

    /// <summary>The roots in t = ln(1 + R), in ascending order.</summary>
    private static List<double> LogRoots((double Amount, double Weight)[] terms)
    {
        // Descartes' rule of signs: there are no more roots than changes of sign between the terms.
        var signChanges = terms.Zip(terms.Skip(1)).Count(pair => (pair.First.Amount > 0) != (pair.Second.Amount > 0));
        if (signChanges == 0)
            return [];

        double[] bounds =
            signChanges == 1
                ? [-SearchLimit, SearchLimit]
                : [-SearchLimit, .. LogRoots(Derivative(terms)), SearchLimit];
        var roots = new List<double>();
        foreach (var (low, high) in bounds.Zip(bounds.Skip(1)))
        {
            if (Sign(terms, high, tolerance: 1e-14) == 0)
                roots.Add(high);
            else if (Sign(terms, low, tolerance: 1e-14) == -Sign(terms, high))
                roots.Add(Bisect(terms, low, high));
        }

        return roots;
    }

    /// <summary>
    /// The derivative of the sum after dividing it by its first exponential. The division keeps the sum's roots and
    /// makes the first term a constant, which the derivative drops.
    /// </summary>
    private static (double, double)[] Derivative((double Amount, double Weight)[] terms) =>
        Array.ConvertAll(terms[1..], term =>
            (term.Amount * (term.Weight - terms[0].Weight), term.Weight - terms[0].Weight)
        );

    private static double Bisect((double Amount, double Weight)[] terms, double low, double high)
    {
        var rising = Sign(terms, low) < 0;
        for (var step = 0; step < 64; step++)
        {
            var middle = (low + high) / 2;
            var isNegative = Sign(terms, middle) < 0;
            (low, high) = isNegative == rising ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    /// <summary>The sign of the sum at <paramref name="t"/>.</summary>
    /// <param name="tolerance">
    /// The sum counts as zero if it is within this fraction of the terms' total size. This finds a root at which the
    /// curve touches zero without crossing it.
    /// </param>
    private static int Sign((double Amount, double Weight)[] terms, double t, double tolerance = 0)
    {
        // Divide every term by the largest exponential, so that nothing overflows.
        var largestExponent = t * (t > 0 ? terms[^1].Weight : terms[0].Weight);
        var (sum, size) = (new Sum(), 0.0);
        foreach (var (amount, weight) in terms)
        {
            var term = amount * Math.Exp((weight * t) - largestExponent);
            sum.Add(term);
            size += Math.Abs(term);
        }

        return Math.Abs(sum.Total) <= tolerance * size ? 0 : Math.Sign(sum.Total);
    }
}
