using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>Finds the currency sign or ISO 4217 code that a number is shown with.</summary>
internal static partial class CurrencyMark
{
    // Free text is matched against a list, since labels such as YTD and BPS have three capitals too.
    private static readonly HashSet<string> Codes =
    [
        .. (
            "AED ARS AUD BGN BHD BRL CAD CHF CLP CNH CNY COP CZK DKK EGP EUR GBP GBX HKD HUF IDR ILS INR ISK JPY KES "
            + "KRW KWD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
        ).Split(' '),
    ];

    /// <summary>Searches a format code (ECMA-376 part 1, 18.8.31).</summary>
    public static string? InFormat(string code)
    {
        var shown = "";
        foreach (Match token in FormatToken().Matches(code))
        {
            if (token.Groups["tag"].Value.Trim() is { Length: > 0 } tagged)
                return tagged;

            shown += token.Groups["shown"].Value;
        }

        return InText(shown);
    }

    /// <summary>
    /// Searches text as it is shown. A code is preferred to a sign, which several currencies may share.
    /// </summary>
    public static string? InText(string text)
    {
        foreach (Match word in ThreeCapitals().Matches(text))
        {
            if (Codes.Contains(word.Value))
                return word.Value;
        }

        return Sign().Match(text) is { Success: true } sign ? sign.Value : null;
    }

    // In order: [$sign-locale], other brackets, padding as wide as a character, quoted text, any other character.
    [GeneratedRegex(
        """
            \[\$(?<tag>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|"(?<shown>[^"]*)"|\\?(?<shown>.)
            """
    )]
    private static partial Regex FormatToken();

    [GeneratedRegex(@"(?<!\p{L})[A-Z]{3}(?!\p{L})")]
    private static partial Regex ThreeCapitals();

    // A dollar sign keeps the letters of its country, as in HK$ and R$.
    [GeneratedRegex(@"(?<!\p{L})[A-Z]{1,2}\$|\p{Sc}")]
    private static partial Regex Sign();
}
