namespace Mpi.FileReading;

/// <summary>Maps the signs and codes that may be written beside an amount to their currencies.</summary>
internal static class CurrencySigns
{
    /// <summary>The sign for pence, which may only follow its number.</summary>
    public const string Pence = "p";

    private static readonly string[] Codes =
    [
        "GBP",
        "GBX",
        "USD",
        "EUR",
        "CHF",
        "JPY",
        "CAD",
        "AUD",
        "HKD",
        "SGD",
        "NZD",
        "SEK",
        "NOK",
        "DKK",
        "ZAR",
        "CNY",
        "INR",
        "KRW",
        "TWD",
        "BRL",
        "MXN",
        "PLN",
        "CZK",
        "HUF",
        "ILS",
        "AED",
        "SAR",
    ];

    private static readonly (string Sign, string Currency)[] Signs =
    [
        ("£", "GBP"),
        ("€", "EUR"),
        ("$", "$"),
        ("¥", "JPY"),
        ("₹", "INR"),
        ("GBp", "GBX"),
        ("GBx", "GBX"),
        (Pence, "GBX"),
        ("US$", "USD"),
        ("C$", "CAD"),
        ("CA$", "CAD"),
        ("A$", "AUD"),
        ("AU$", "AUD"),
        ("HK$", "HKD"),
        ("S$", "SGD"),
        ("SG$", "SGD"),
        ("NZ$", "NZD"),
        ("NT$", "TWD"),
        ("R$", "BRL"),
        ("MX$", "MXN"),
        ("JP¥", "JPY"),
        ("CN¥", "CNY"),
        ("pence", "GBX"),
    ];

    private static readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> Currencies = Codes
        .Select(code => (code, code))
        .Concat(Signs)
        .ToDictionary(StringComparer.Ordinal)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>
    /// Looks up a sign or code. The lookup is case-sensitive, because GBp (pence) is a hundredth of GBP.
    /// </summary>
    /// <returns>Null for a sign that is not known.</returns>
    public static string? CurrencyOf(ReadOnlySpan<char> sign) =>
        Currencies.TryGetValue(sign, out var currency) ? currency : null;

    /// <summary>
    /// Looks up the sign in a workbook's number format. Any three capitals are accepted as an ISO code, because in a
    /// format they cannot be a typing mistake in the number.
    /// </summary>
    public static string? CurrencyOfFormat(string? sign)
    {
        if (sign is null)
            return null;

        var looksLikeCode = sign.Length == 3 && !sign.AsSpan().ContainsAnyExceptInRange('A', 'Z');
        return CurrencyOf(sign) ?? (looksLikeCode ? sign : null);
    }

    /// <summary>Whether version 1.0.0 accepted the sign. See <see cref="TableLayout.UsesVersion1Rules"/>.</summary>
    public static bool IsInVersion1(ReadOnlySpan<char> sign) =>
        sign is "£" or "$" or "€" or "¥" or "US$" or "GBP" or "USD" or "EUR";
}
