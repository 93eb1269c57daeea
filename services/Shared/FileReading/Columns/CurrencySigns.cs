namespace Mpi.FileReading;

/// <summary>The signs and codes that may stand beside an amount, and the currency that each names.</summary>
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

    /// <summary>Case matters, since GBp is a hundredth of GBP.</summary>
    /// <returns>Null for a sign that is not known.</returns>
    public static string? CurrencyOf(ReadOnlySpan<char> sign) =>
        Currencies.TryGetValue(sign, out var currency) ? currency : null;

    /// <summary>A workbook's number format may hold any ISO code, since it cannot be a slip in a number.</summary>
    public static string? CurrencyOfFormat(string? sign)
    {
        if (sign is null)
            return null;

        var looksLikeCode = sign.Length == 3 && !sign.AsSpan().ContainsAnyExceptInRange('A', 'Z');
        return CurrencyOf(sign) ?? (looksLikeCode ? sign : null);
    }

    public static bool IsInVersion1(ReadOnlySpan<char> sign) =>
        sign is "£" or "$" or "€" or "¥" or "US$" or "GBP" or "USD" or "EUR";
}
