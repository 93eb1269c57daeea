namespace Mpi.Portal.Pages;

/// <summary>How figures, dates and terms are written on a page.</summary>
internal static class DisplayFormat
{
    public const string Absent = "–";

    public static string Percent(double? fraction, int places = 1) =>
        fraction is null ? Absent : $"{Number(fraction * 100, places)}%";

    /// <summary>With a true minus sign, and none on a figure that rounds to zero.</summary>
    /// <remarks>It is rounded as a decimal, since the double nearest to 2.175 would round down.</remarks>
    public static string Number(double? value, int places = 0) =>
        value is not { } number
            ? Absent
            : (Math.Abs(number) < 1e15 ? ((decimal)number).ToString($"N{places}") : $"{number:0.0e0}").Replace(
                '-',
                '−'
            );

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Day(DateOnly day) => $"{day:d MMMM yyyy}";

    public static string Day(DateTimeOffset at) => $"{at.UtcDateTime:d MMMM yyyy}";

    public static string Time(DateTimeOffset? at) =>
        at is { } time ? $"{time.UtcDateTime:d MMM yyyy, HH:mm} UTC" : Absent;

    public static string Month(Month? month) => month is { } known ? $"{known.LastDay:MMM yyyy}" : Absent;

    public static string Category(RiskCategory? category) =>
        category is { } known ? $"{known}"[0] + $"{known}"[1..].ToLowerInvariant() : Absent;

    public static string Index(IndexFigures index) => Index(index.Currency, index.Category);

    public static string Index(Currency currency, RiskCategory? category) => $"{currency} {Category(category)}";

    /// <summary>The class that gives a category its colour.</summary>
    public static string Colour(RiskCategory category) => $"{category}".ToLowerInvariant();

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
