namespace Mpi.Performance;

/// <summary>
/// An instrument's prices in a model's currency. If it is quoted in another currency, each day's price is converted at
/// that day's exchange rate.
/// </summary>
/// <param name="IsInverse">
/// True if the rate is in units of the listing's currency per unit of the model's, so that the price is divided by it.
/// </param>
internal sealed record Listing(PriceSeries Price, PriceSeries? Rate = null, bool IsInverse = false)
{
    /// <summary>The price series, and the exchange rate series if there is one.</summary>
    public PriceSeries[] Lines { get; } = Rate is null ? [Price] : [Price, Rate];

    public double On(DateOnly day)
    {
        if (Rate is null)
            return Price.On(day);

        return IsInverse ? Price.On(day) / Rate.On(day) : Price.On(day) * Rate.On(day);
    }

    /// <summary>Whether the price or the exchange rate is stale. The rate is irrelevant after a write-off.</summary>
    public bool IsStaleOn(DateOnly day) => Price.IsStaleOn(day) || (Price.On(day) > 0 && Rate?.IsStaleOn(day) == true);
}

/// <summary>Finds the series that prices an instrument for a model in one currency.</summary>
internal sealed class ListingFinder(ReferenceTable table, Currency currency)
{
    public const string NoSeries = "has no prices";

    private readonly Dictionary<string, PriceSeries> lines = new(Names.Comparer);

    private readonly ILookup<string, string> listings = table
        .Series.Keys.Where(series => SeriesNames.ListingOf(series) is not null)
        .ToLookup(series => SeriesNames.ListingOf(series)!.Value.Instrument, Names.Comparer);

    /// <summary>Whether a trade may use a price of any age. This reproduces the results of version 1.0.0.</summary>
    public bool AcceptsStalePrices { get; init; }

    /// <summary>The most preferred listing at which the instrument can be bought on the day.</summary>
    /// <returns>
    /// The listing, or the reason for its absence as the rest of a sentence that starts with the instrument's name.
    /// </returns>
    public Calculated<Listing> Find(string instrument, DateOnly day)
    {
        var found = Candidates(instrument).Select(series => TradableListing(series, day)).ToList();
        return found.Find(listing => listing.HasValue) ?? found.FirstOrDefault() ?? new Absent(NoSeries);
    }

    /// <summary>
    /// The name of the exchange rate series, such as GBPUSD, that is needed to price the instrument but is missing.
    /// Null if none is missing.
    /// </summary>
    public string? MissingRate(string instrument)
    {
        var currencies = Candidates(instrument).Select(ForeignCurrencyOf).ToList();
        return
            currencies.Count > 0
            && currencies.TrueForAll(foreignCurrency => foreignCurrency is not null && RateFor(foreignCurrency) is null)
            ? $"{currency}{currencies[0]}"
            : null;
    }

    /// <summary>
    /// The series that could price an instrument, best first. Series in the model's currency come before those that
    /// need converting. Within each group a sterling model prefers the London listing (XLON), and then any model
    /// prefers the series that has exactly the instrument's name.
    /// </summary>
    private IEnumerable<string> Candidates(string instrument) =>
        listings[instrument]
            .Concat(table.Series.Keys.Where(series => Names.Match(series, instrument)))
            .OrderBy(series => ForeignCurrencyOf(series) is not null)
            .ThenBy(series => !(currency == Currency.GBP && SeriesNames.ListingOf(series)?.Exchange == "XLON"))
            .ThenBy(series => !Names.Match(series, instrument))
            .ThenBy(series => series, Names.Comparer);

    private string? ForeignCurrencyOf(string series)
    {
        var quotedCurrency = SeriesNames.ListingOf(series)?.Currency ?? table.Currencies.GetValueOrDefault(series);
        return quotedCurrency == $"{currency}" ? null : quotedCurrency;
    }

    private (string Series, bool IsInverse)? RateFor(string foreignCurrency) =>
        table.FindRate(foreignCurrency, $"{currency}");

    private Calculated<Listing> TradableListing(string series, DateOnly day)
    {
        var listing = new Listing(PricesOf(series));
        if (ForeignCurrencyOf(series) is { } foreignCurrency)
        {
            if (RateFor(foreignCurrency) is not var (rate, isInverse))
                return new Absent(
                    $"is in {foreignCurrency}, and there is no exchange rate series "
                        + $"{currency}{foreignCurrency} to convert it"
                );
            listing = new Listing(listing.Price, PricesOf(rate), isInverse);
        }

        foreach (var line in listing.Lines)
        {
            var valueName = line == listing.Price ? "price" : $"{line.Name} rate";
            if (!line.StartsBy(day))
                return new Absent($"has no {valueName} before {line.Dates[0]:d MMMM yyyy}");
            if (line.On(day) == 0)
                return new Absent("is written off");
            if (line.IsStaleOn(day) && !AcceptsStalePrices)
                return new Absent(
                    $"has no {valueName} after {line.DateOfPriceOn(day):d MMMM yyyy}, "
                        + $"which is more than {PriceSeries.MaxAgeDays} days earlier"
                );
        }

        return listing;
    }

    private PriceSeries PricesOf(string series) =>
        lines.TryGetValue(series, out var line) ? line : lines[series] = new PriceSeries(series, table.Series[series]);
}
