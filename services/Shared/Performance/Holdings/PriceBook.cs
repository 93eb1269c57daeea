namespace Mpi.Performance;

/// <summary>An instrument's price in a model's currency: its own series, converted daily if it is in another one.</summary>
/// <param name="IsInverse">Whether the rate gives the listing's currency for one unit of the model's.</param>
internal sealed record Listing(PriceLine Price, PriceLine? Rate = null, bool IsInverse = false)
{
    public PriceLine[] Lines { get; } = Rate is null ? [Price] : [Price, Rate];

    public double On(DateOnly day) =>
        Rate is null ? Price.On(day)
        : IsInverse ? Price.On(day) / Rate.On(day)
        : Price.On(day) * Rate.On(day);

    public bool IsOldOn(DateOnly day) => Price.IsOldOn(day) || (Price.On(day) > 0 && Rate?.IsOldOn(day) == true);
}

/// <summary>Finds the series that prices an instrument for a model in one currency.</summary>
internal sealed class PriceBook(ReferenceTable table, Currency currency)
{
    public const string NoSeries = "has no prices";

    private readonly Dictionary<string, PriceLine> lines = new(Names.Comparer);

    private readonly ILookup<string, string> listings = table
        .Series.Keys.Where(series => SeriesNames.ListingOf(series) is not null)
        .ToLookup(series => SeriesNames.ListingOf(series)!.Value.Instrument, Names.Comparer);

    /// <summary>Whether a price of any age will do at a trade, as it did for version 1.0.0.</summary>
    public bool AcceptsOldPrices { get; init; }

    /// <summary>The most preferred listing at which the instrument can be bought on the day.</summary>
    /// <returns>If there is none, the reason, which follows the instrument's name.</returns>
    public Calculated<Listing> Find(string instrument, DateOnly day)
    {
        var found = Candidates(instrument).Select(series => Buyable(series, day)).ToList();
        return found.Find(listing => listing.HasValue) ?? found.FirstOrDefault() ?? new Absent(NoSeries);
    }

    /// <summary>The exchange rate that the instrument needs and that has no series, such as GBPUSD.</summary>
    public string? MissingRate(string instrument)
    {
        var currencies = Candidates(instrument).Select(ForeignCurrencyOf).ToList();
        return currencies.Count > 0 && currencies.TrueForAll(foreign => foreign is not null && RateFor(foreign) is null)
            ? $"{currency}{currencies[0]}"
            : null;
    }

    /// <summary>A sterling model prefers London's sterling line, then the primary series, then any line in its currency.</summary>
    private IEnumerable<string> Candidates(string instrument) =>
        listings[instrument]
            .Concat(table.Series.Keys.Where(series => Names.Match(series, instrument)))
            .OrderBy(series => ForeignCurrencyOf(series) is not null)
            .ThenBy(series => !(currency == Currency.GBP && SeriesNames.ListingOf(series)?.Exchange == "XLON"))
            .ThenBy(series => !Names.Match(series, instrument))
            .ThenBy(series => series, Names.Comparer);

    private string? ForeignCurrencyOf(string series)
    {
        var quoted = SeriesNames.ListingOf(series)?.Currency ?? table.Currencies.GetValueOrDefault(series);
        return quoted == $"{currency}" ? null : quoted;
    }

    private (string Series, bool IsInverse)? RateFor(string foreign) => table.FindRate(foreign, $"{currency}");

    private Calculated<Listing> Buyable(string series, DateOnly day)
    {
        var listing = new Listing(LineOf(series));
        if (ForeignCurrencyOf(series) is { } foreign)
        {
            if (RateFor(foreign) is not var (rate, isInverse))
                return new Absent($"is in {foreign}, and there is no series {currency}{foreign} to convert it with");
            listing = new Listing(listing.Price, LineOf(rate), isInverse);
        }

        foreach (var line in listing.Lines)
        {
            var what = line == listing.Price ? "price" : $"{line.Name} rate";
            if (!line.StartsBy(day))
                return new Absent($"has no {what} before {line.Dates[0]:d MMMM yyyy}");
            if (line.On(day) == 0)
                return new Absent("is written off");
            if (line.IsOldOn(day) && !AcceptsOldPrices)
                return new Absent(
                    $"has no {what} after {line.DateOfPriceOn(day):d MMMM yyyy}, more than {PriceLine.OldestDays} days before"
                );
        }

        return listing;
    }

    private PriceLine LineOf(string series) =>
        lines.TryGetValue(series, out var line) ? line : lines[series] = new PriceLine(series, table.Series[series]);
}
