namespace Mpi.Contracts;

/// <summary>The monthly returns of all of a manager's mandates.</summary>
internal sealed record MandateResults(ImmutableArray<MandateReturns> Mandates);

/// <summary>One mandate's monthly returns, and the quarter of its first submission.</summary>
/// <param name="Months">In order. A month with no counted portfolio is absent.</param>
internal sealed record MandateReturns(MandateKey Mandate, Quarter TakeOn, ImmutableArray<MandateMonth> Months);

/// <summary>A mandate's return for one month, and the number of portfolios in it.</summary>
/// <param name="Allocation">Only in a quarter's last month.</param>
internal sealed record MandateMonth(Month Month, double Return, int Portfolios, Allocation? Allocation = null);

/// <summary>
/// Asset and currency weights as fractions, in the order of <see cref="AssetClasses"/> and
/// <see cref="CurrencyClasses"/>. Either list is null if it was not reported.
/// </summary>
internal sealed record Allocation(IReadOnlyList<double>? Assets = null, IReadOnlyList<double>? Currencies = null)
{
    public static readonly ImmutableArray<string> AssetClasses =
    [
        "Cash",
        "Equities",
        "Fixed Income",
        "Alternative",
        "Other Asset",
    ];

    public static readonly ImmutableArray<string> CurrencyClasses =
    [
        "GBP",
        "USD",
        "EUR",
        "JPY",
        "HKD",
        "CHF",
        "SGD",
        "ZAR",
        "CAD",
        "AUD",
        "NZD",
        "SEK",
        "Other Currency",
    ];

    public bool Equals(Allocation? other) =>
        other is not null
        && (Assets ?? []).SequenceEqual(other.Assets ?? [])
        && (Currencies ?? []).SequenceEqual(other.Currencies ?? []);

    public override int GetHashCode() => HashCode.Combine(Assets?[0], Currencies?[0]);
}
