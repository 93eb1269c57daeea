namespace Mpi.UnitTests;

internal sealed record PriceRow(DateOnly Day, decimal? A, decimal B, decimal C);

/// <summary>Small, tidy, seeded files, for properties to disturb.</summary>
internal static class RandomFiles
{
    /// <summary>Two trades. The smallest holding is within the 1% by which weights may be out.</summary>
    public static readonly string[] Positions =
    [
        "2025-01-31,A,60%",
        "2025-01-31,B,39.5%",
        "2025-01-31,C,0.5%",
        "2025-02-14,A,30%",
        "2025-02-14,B,70%",
    ];

    public static string Holdings(IEnumerable<string> positions) => TestHoldings.Csv("", positions);

    /// <summary>
    /// Three portfolios over five months, with small flows, some of them equal, and a valuation on some eves.
    /// </summary>
    public static List<TestValuation> Valuations(Random random)
    {
        var days = new List<TestValuation>();
        foreach (var reference in new[] { "P1", "P2", "P3" })
        {
            double value = random.Next(5_000, 20_000);
            days.Add(new TestValuation("2024-12-31", value, Reference: reference));
            foreach (var month in Enumerable.Range(0, 5).Select(offset => M("2025-01") + offset))
            {
                var (flow, payments) = (random.Next(-20_000, 20_000) / 100.0, random.Next(3));
                days.AddRange(
                    Enumerable.Repeat(
                        new TestValuation($"{month}-{random.Next(5, 20):00}", null, flow, Reference: reference),
                        payments
                    )
                );
                value = Math.Round((value + (flow * payments)) * (0.96 + (random.NextDouble() * 0.08)), 2);
                if (random.Next(3) == 0 && month.LastDay.DayOfWeek != DayOfWeek.Saturday)
                    days.Add(new TestValuation($"{month.LastDay.AddDays(-1):O}", value + 7, Reference: reference));
                days.Add(new TestValuation($"{month.LastDay:O}", value, Reference: reference));
            }
        }

        return days;
    }

    /// <summary>Every weekday from the end of January to the end of March 2025.</summary>
    public static List<PriceRow> Prices(Random random)
    {
        var rows = new List<PriceRow>();
        var (a, b, c) = (100m, 50m, 20m);
        for (
            var day = new DateOnly(2025, 1, 31);
            day.Month < 4;
            day = day.AddDays(day.DayOfWeek == DayOfWeek.Friday ? 3 : 1)
        )
            rows.Add(new PriceRow(day, a = Move(a), b = Move(b), c = Move(c)));
        return rows;

        decimal Move(decimal price) => Math.Round(price * (1 + (random.Next(-150, 150) / 10_000m)), 2);
    }

    public static string Csv(IEnumerable<PriceRow> prices) =>
        TestValuations.Lines("Date,A,B,C", prices.Select(row => $"{row.Day:O},{row.A},{row.B},{row.C}"));

    public static List<(Month Month, decimal Percent)> Returns(Random random) =>
        [.. Enumerable.Range(0, 30).Select(offset => (M("2022-01") + offset, random.Next(-400, 500) / 100m))];
}
