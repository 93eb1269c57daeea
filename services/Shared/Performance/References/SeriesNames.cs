using System.Text.RegularExpressions;

namespace Mpi.Performance;

/// <summary>
/// Parses the name of a price series, which may identify an instrument's listing or an exchange rate's currency pair.
/// </summary>
internal static partial class SeriesNames
{
    // Only known currency codes match. Accepting any three letters would read "Acme Gilt Acc" as a listing.
    private const string CurrencyCodes =
        "GBP|USD|EUR|JPY|CHF|CAD|AUD|NZD|HKD|SGD|SEK|NOK|DKK|ZAR|CNY|CNH|INR|KRW|TWD|BRL|MXN|PLN|CZK"
        + "|HUF|ILS|TRY|THB|IDR|MYR|PHP|AED|SAR";

    /// <summary>
    /// Parses a name such as "ABC XLON GBP". GBX (pence) is read as GBP, since the unit of a price does not change its
    /// returns.
    /// </summary>
    public static (string Instrument, string Exchange, string Currency)? ListingOf(string series)
    {
        var match = Listing().Match(series);
        var currency = match.Groups["currency"].Value.ToUpperInvariant();
        return match.Success
            ? (
                match.Groups["instrument"].Value,
                match.Groups["exchange"].Value.ToUpperInvariant(),
                currency is "GBX" ? "GBP" : currency
            )
            : null;
    }

    /// <summary>Parses GBPUSD, GBP/USD, GBPUSD=X or "USD per GBP", all of which mean dollars per pound.</summary>
    public static (string Base, string Quote)? PairOf(string series) =>
        Pair().Match(series) is { Success: true } match
            ? (match.Groups["base"].Value.ToUpperInvariant(), match.Groups["quote"].Value.ToUpperInvariant())
            : null;

    public static bool IsExchangeRate(string series) => PairOf(series) is not null;

    /// <summary>
    /// Whether the series gives the instrument's prices, under its own name or as one of its listings.
    /// </summary>
    public static bool IsPriceSeriesOf(string series, string instrument) =>
        Names.Match(series, instrument) || Names.Match(ListingOf(series)?.Instrument, instrument);

    // An exchange's code (ISO 10383) has four characters.
    [GeneratedRegex(
        $"^(?<instrument>.+) (?<exchange>[^ ]{{4}}) (?<currency>{CurrencyCodes}|GBX)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Listing();

    [GeneratedRegex(
        $"^((?<base>{CurrencyCodes})/?(?<quote>{CurrencyCodes})(=X)?|(?<quote>{CurrencyCodes})[ _]per[ _](?<base>{CurrencyCodes}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Pair();
}
