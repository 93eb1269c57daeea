namespace Mpi.Performance;

/// <summary>The internal rate of return: every R above −100% at which Σ amount × (1 + R)^weight is zero.</summary>
/// <remarks>
/// With t = ln(1 + R) the sum is one of exponentials. Between two of its roots lies a root of its derivative, which has a term fewer,
/// so all roots are bracketed and then bisected. No starting guess is needed, and none can be missed.
/// </remarks>
internal static class Irr
{
    // Growth by a factor of e^50 either way is beyond anything that money does.
    private const double Reach = 50;

    /// <returns>In rising order, rounded to 12 places so that platforms' exponentials agree.</returns>
    public static List<double> Roots(IEnumerable<(double Amount, double Weight)> flows)
    {
        (double Amount, double Weight)[] terms =
        [
            .. from flow in flows
            group flow.Amount by flow.Weight into same
            where same.Sum() != 0
            orderby same.Key
            select (same.Sum(), same.Key),
        ];
        return [.. LogRoots(terms).Select(root => Statistics.RoundForPublication(Math.Exp(root) - 1)).Distinct()];
    }

    private static List<double> LogRoots((double Amount, double Weight)[] terms)
    {
        // Descartes' rule: there are no more roots than changes of sign.
        var changes = terms.Zip(terms.Skip(1)).Count(pair => pair.First.Amount > 0 != pair.Second.Amount > 0);
        if (changes == 0)
            return [];

        double[] fences = changes == 1 ? [-Reach, Reach] : [-Reach, .. LogRoots(Derivative(terms)), Reach];
        var roots = new List<double>();
        foreach (var (low, high) in fences.Zip(fences.Skip(1)))
        {
            if (Sign(terms, high, tolerance: 1e-14) == 0)
                roots.Add(high);
            else if (Sign(terms, low, tolerance: 1e-14) == -Sign(terms, high))
                roots.Add(Bisect(terms, low, high));
        }

        return roots;
    }

    /// <summary>Of the sum divided by its first exponential, which has the same roots.</summary>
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
            (low, high) = Sign(terms, middle) < 0 == rising ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    /// <param name="tolerance">The share of the terms' size under which their sum counts as zero, as where it only touches.</param>
    private static int Sign((double Amount, double Weight)[] terms, double t, double tolerance = 0)
    {
        // Scaled by the largest exponential, so that nothing overflows.
        var largest = t * (t > 0 ? terms[^1].Weight : terms[0].Weight);
        var (sum, size) = (new Sum(), 0.0);
        foreach (var (amount, weight) in terms)
        {
            var term = amount * Math.Exp((weight * t) - largest);
            sum.Add(term);
            size += Math.Abs(term);
        }

        return Math.Abs(sum.Total) <= tolerance * size ? 0 : Math.Sign(sum.Total);
    }
}
