namespace Mpi.Cli;

/// <summary>
/// Generates three quarters of submissions from managers that do not exist. The same seed gives the same files, so the
/// order of the random draws matters.
/// </summary>
/// <remarks>
/// Portfolios open and close, one file is refused and sent again, and one file corrects a published month.
/// </remarks>
internal sealed class InventedManagers(Quarter last, int managers = 5, int seed = 7, bool fiduciary = false)
{
    private const int TakeOnMonths = 60;
    private const int Months = TakeOnMonths + 6;
    private const string Header =
        "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Returns,Cash,Equities,Fixed Income";

    private static readonly string[] ManagerNames =
    [
        "Alder",
        "Birch",
        "Cedar",
        "Damson",
        "Elm",
        "Fir",
        "Hazel",
        "Larch",
    ];
    private static readonly (string Name, int Equities)[] Styles = [("Cautious", 18), ("Balanced", 50), ("Growth", 88)];

    public IEnumerable<(string Name, string Text)> Files()
    {
        var random = new Random(seed);
        var market = new InventedMarket(Months, random);
        string[] codes = [.. ManagerNames.Take(managers).Select(name => $"Invented {name}")];
        var registerLines = codes
            .Concat(fiduciary ? [InventedFiduciary.Code] : [])
            .Select((code, index) => $"{code},{(index == 3 ? "B" : "A")}");
        yield return ("register.csv", Lines(["Manager,Data Quality", .. registerLines]));

        foreach (var (index, manager) in codes.Index())
        {
            var rows = Rows(manager, market, random).ToLookup(row => Quarter.Max(row.Month.Quarter, last - 2));
            foreach (var quarter in rows)
            {
                var name = $"{manager.Replace(' ', '-')}-{quarter.Key}";
                var sent = quarter.ToList();

                // The second manager first sends a file with an unsupported currency, which is refused.
                if (index == 1 && quarter.Key == last - 1)
                {
                    yield return ($"{name}.csv", ToCsv([sent[0] with { Currency = "CHF" }, .. sent[1..]]));
                    name += "-mended";
                }

                // The third manager's last file corrects a month that has already been published.
                if (index == 2 && quarter.Key == last)
                {
                    var published = rows[last - 1].First();
                    sent.Add(published with { Return = published.Return + 0.012 });
                }

                yield return ($"{name}.csv", ToCsv(sent));
            }
        }

        if (fiduciary)
        {
            var firstMonth = last.LastMonth - (Months - 1);
            foreach (var file in InventedFiduciary.Files(market, firstMonth, Months, takeOn: last - 2, random))
                yield return file;
        }
    }

    private static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => $"{line}\n"));

    private static string ToCsv(IEnumerable<Row> rows) =>
        Lines(
            rows.Select(row =>
                    $"{row.Manager},{row.Mandate},{row.Reference},{row.Month.LastDay:dd/MM/yyyy},{row.Currency},{row.Return:0.000000},"
                    + $"5,{row.Equities},{95 - row.Equities}"
                )
                .Prepend(Header)
        );

    private IEnumerable<Row> Rows(string manager, InventedMarket market, Random random)
    {
        var monthlyFee = (0.006 + (0.006 * random.NextDouble())) / 12;
        var number = 0;
        foreach (
            var (currency, style) in Enum.GetValues<Currency>()
                .SelectMany(currency => Styles.Select(style => (currency, style)))
        )
        {
            var equities = style.Equities + random.Next(-3, 4);
            double[] selection = [.. Enumerable.Range(0, Months).Select(_ => 0.002 * random.Normal())];

            // One portfolio lasts throughout, one closes and one opens.
            (int Opens, int Closes)[] lifetimes =
            [
                (0, Months),
                (0, random.Next(40, Months)),
                (random.Next(20, Months), Months),
            ];
            foreach (var (opens, closes) in lifetimes)
            {
                var reference = $"P{++number:0000}";
                for (var month = opens; month < closes; month++)
                {
                    var gross =
                        market.Return(currency, month, equities / 100.0, cash: 0.05)
                        + selection[month]
                        + (0.001 * random.Normal());
                    yield return new Row(
                        manager,
                        $"{currency} {style.Name}",
                        reference,
                        last.LastMonth - (Months - 1 - month),
                        $"{currency}",
                        gross - monthlyFee,
                        equities
                    );
                }
            }
        }
    }

    private sealed record Row(
        string Manager,
        string Mandate,
        string Reference,
        Month Month,
        string Currency,
        double Return,
        int Equities
    );
}
