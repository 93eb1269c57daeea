namespace Mpi.Portal.Pages;

/// <summary>Formats figures, dates and names for pages, charts and reports.</summary>
internal static class DisplayFormat
{
    /// <summary>Shown in place of a value that does not exist.</summary>
    public const string Absent = "–";

    public static string Percent(double? fraction, int places = 1) =>
        fraction is null ? Absent : $"{Number(fraction * 100, places)}%";

    /// <summary>Writes a number with a typographic minus sign, and with no sign if it rounds to zero.</summary>
    public static string Number(double? value, int places = 0)
    {
        if (value is not { } number)
            return Absent;

        // Round as a decimal, because the double nearest to 2.175 is slightly smaller and would round down.
        var text = Math.Abs(number) < 1e15 ? ((decimal)number).ToString($"N{places}") : $"{number:0.0e0}";
        return text.Replace('-', '−');
    }

    /// <summary>A count and its noun, such as "1 manager" or "3 managers".</summary>
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Date(DateOnly day) => $"{day:d MMMM yyyy}";

    public static string Date(DateTimeOffset at) => $"{at.UtcDateTime:d MMMM yyyy}";

    public static string Timestamp(DateTimeOffset? at) =>
        at is { } time ? $"{time.UtcDateTime:d MMM yyyy, HH:mm} UTC" : Absent;

    public static string Month(Month? month) => month is { } known ? $"{known.LastDay:MMM yyyy}" : Absent;

    public static string Category(RiskCategory? category) =>
        category is { } known ? $"{known}"[0] + $"{known}"[1..].ToLowerInvariant() : Absent;

    public static string Index(IndexFigures index) => Index(index.Currency, index.Category);

    public static string Index(Currency currency, RiskCategory? category) => $"{currency} {Category(category)}";

    /// <summary>The CSS class that gives a category its colour.</summary>
    public static string CssClass(RiskCategory category) => $"{category}".ToLowerInvariant();

    public static string Period(string period) =>
        period switch
        {
            "3m" => "3 months",
            "ytd" => "Year to date",
            "1y" => "1 year",
            "inception" => "Since inception",
            _ => $"{period.TrimEnd('y')} years",
        };
}
