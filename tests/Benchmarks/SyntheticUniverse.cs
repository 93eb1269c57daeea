using Mpi.Ingestion.Domain;

namespace Mpi.Bench;

/// <summary>
/// Synthetic data at the scale of the largest peer index: 140 firms, each with 400 to 23,000 portfolios at full size.
/// </summary>
/// <remarks>
/// Every value is derived from a hash of its firm, portfolio and period, so any quarter can be generated alone and is
/// the same on every run.
/// </remarks>
internal sealed record SyntheticUniverse(string Name, int Portfolios)
{
    public const int Firms = 140;

    public static readonly SyntheticUniverse Full = new("full", 350_000),
        Tenth = new("tenth", 35_000);
    public static readonly Quarter TakeOn = new(2020, 4);

    private const int TakeOnMonths = 60;
    private const string Header =
        "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Returns,"
        + "Cash,Equities,Fixed Income,Alternative,Other Asset,GBP,USD,EUR,Other Currency\n";

    private static readonly (string Name, double Risk, int Equities)[] Styles =
    [
        ("Cautious", 0.010, 20),
        ("Balanced", 0.024, 45),
        ("Growth", 0.042, 70),
    ];

    private static readonly (string Name, string Code)[] Currencies =
    [
        ("Sterling", "GBP"),
        ("Dollar", "USD"),
        ("Euro", "EUR"),
    ];

    public static string CodeOf(int firm) => $"M{firm + 1:000}";

    /// <summary>Writes each firm's file for the quarter, with its checksum. Take-on brings five years.</summary>
    public FileInfo[] Write(Quarter quarter, string folder)
    {
        Directory.CreateDirectory(folder);
        var first = quarter == TakeOn ? quarter.LastMonth - (TakeOnMonths - 1) : quarter.FirstMonth;
        return
        [
            .. Enumerable
                .Range(0, Firms)
                .AsParallel()
                .AsOrdered()
                .Select(firm =>
                    Write(
                        Path.Combine(folder, $"{CodeOf(firm)}-{quarter}.csv"),
                        firm,
                        Rows(firm, first, quarter.LastMonth)
                    )
                ),
        ];
    }

    /// <summary>A file with one row, which changes a return of the largest firm.</summary>
    public static FileInfo WriteCorrection(int portfolio, Month month, string folder) =>
        Write(Path.Combine(folder, $"{CodeOf(0)}-correction-{portfolio}.csv"), 0, [(portfolio, month)], shift: 0.01);

    private static FileInfo Write(
        string path,
        int firm,
        IEnumerable<(int Portfolio, Month Month)> rows,
        double shift = 0
    )
    {
        using (var file = new StreamWriter(path, append: false, new System.Text.UTF8Encoding(false), 1 << 16))
        {
            file.Write(Header);
            foreach (var (portfolio, month) in rows)
                file.Write(Row(firm, portfolio, month, shift));
        }

        File.WriteAllBytes(
            path + ChecksumFile.Extension,
            ChecksumFile.For(Path.GetFileName(path), File.ReadAllBytes(path))
        );
        return new FileInfo(path);
    }

    private static string Row(int firm, int portfolio, Month month, double shift)
    {
        var mandate = (firm + RandomInteger(4 + (firm % 6), firm, portfolio)) % 9;
        var (style, currency) = (Styles[mandate % 3], Currencies[mandate / 3]);
        var market = (0.9 * Normal(-1, mandate / 3, month.Ordinal)) + (0.3 * Normal(-2 - mandate, firm, month.Ordinal));
        var monthly = 0.004 + (style.Risk * market) + (0.002 * Normal(firm, portfolio, month.Ordinal)) + shift;

        var (cash, equities, alternative, other) = (
            Drift(1, 12),
            style.Equities + Drift(2, 9),
            Drift(3, 12),
            Drift(4, 4)
        );
        var (home, second, third) = (60 + Drift(5, 20), Drift(6, 12), Drift(7, 6));
        var (gbp, usd, eur) = (mandate / 3) switch
        {
            0 => (home, second, third),
            1 => (third, home, second),
            _ => (second, third, home),
        };
        return $"{CodeOf(firm)},{currency.Name} {style.Name},P{portfolio + 1:000000},{month.LastDay:dd/MM/yyyy},{currency.Code},"
            + $"{monthly:F6},{cash / 2},{equities},{100 - (cash / 2) - equities - alternative - other},{alternative},{other},"
            + $"{gbp},{usd},{eur},{100 - gbp - usd - eur}\n";

        int Drift(int kind, int range) => RandomInteger(range, firm, portfolio, month.Quarter.Ordinal, kind);
    }

    /// <summary>SplitMix64's finaliser, folded over the keys.</summary>
    private static ulong Hash(params ReadOnlySpan<int> keys)
    {
        var hash = 0UL;
        foreach (var key in keys)
        {
            hash += 0x9E3779B97F4A7C15 + (uint)key;
            hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9;
            hash = (hash ^ (hash >> 27)) * 0x94D049BB133111EB;
            hash ^= hash >> 31;
        }

        return hash;
    }

    private static int RandomInteger(int below, params ReadOnlySpan<int> keys) => (int)(Hash(keys) % (uint)below);

    /// <summary>
    /// Approximates a standard normal value by adding three uniform draws on (−1, 1), which has a variance of 1.
    /// </summary>
    private static double Normal(params ReadOnlySpan<int> keys)
    {
        const ulong Mask = (1 << 21) - 1;
        var hash = Hash(keys);
        return (2.0 * ((hash & Mask) + ((hash >> 21) & Mask) + ((hash >> 42) & Mask)) / Mask) - 3;
    }

    /// <summary>Half the firms sort by portfolio, and half by month.</summary>
    private IEnumerable<(int Portfolio, Month Month)> Rows(int firm, Month first, Month last)
    {
        var portfolios = Enumerable.Range(0, PortfoliosBefore(firm + 1) - PortfoliosBefore(firm));
        var months = Enumerable.Range(0, last - first + 1).Select(offset => first + offset);
        return firm % 2 == 0
            ? from portfolio in portfolios
            from month in months
            select (portfolio, month)
            : from month in months
            from portfolio in portfolios
            select (portfolio, month);
    }

    /// <summary>Firms' sizes follow Zipf's law.</summary>
    private int PortfoliosBefore(int firm) => (int)Math.Round(Portfolios * Weight(firm) / Weight(Firms));

    private static double Weight(int firms) => Enumerable.Range(0, firms).Sum(rank => 1.0 / (rank + 4));
}
