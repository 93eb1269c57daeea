using System.Text.RegularExpressions;

namespace Mpi.Performance;

/// <summary>What the name of a price series says: the listing of an instrument, or the pair of an exchange rate.</summary>
internal static partial class SeriesNames
{
    // Any three letters would take a name such as "Acme Gilt Acc" for a listing.
    private const string Codes =
        "GBP|USD|EUR|JPY|CHF|CAD|AUD|NZD|HKD|SGD|SEK|NOK|DKK|ZAR|CNY|CNH|INR|KRW|TWD|BRL|MXN|PLN|CZK"
        + "|HUF|ILS|TRY|THB|IDR|MYR|PHP|AED|SAR";

    /// <summary>Reads a name such as "ABC XLON GBP". Pence are sterling, since a price's unit does not change its returns.</summary>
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

    /// <summary>Reads GBPUSD, GBP/USD, GBPUSD=X or "USD per GBP", which all are the dollars in a pound.</summary>
    public static (string Base, string Quote)? PairOf(string series) =>
        Pair().Match(series) is { Success: true } match
            ? (match.Groups["base"].Value.ToUpperInvariant(), match.Groups["quote"].Value.ToUpperInvariant())
            : null;

    public static bool IsExchangeRate(string series) => PairOf(series) is not null;

    public static bool Prices(string series, string instrument) =>
        Names.Match(series, instrument) || Names.Match(ListingOf(series)?.Instrument, instrument);

    // An exchange's code (ISO 10383) has four characters.
    [GeneratedRegex($"^(?<instrument>.+) (?<exchange>[^ ]{{4}}) (?<currency>{Codes}|GBX)$", RegexOptions.IgnoreCase)]
    private static partial Regex Listing();

    [GeneratedRegex(
        $"^((?<base>{Codes})/?(?<quote>{Codes})(=X)?|(?<quote>{Codes})[ _]per[ _](?<base>{Codes}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Pair();
}
