namespace Mpi.Cli;

/// <summary>Three quarters of submissions from managers that do not exist, the same for the same seed.</summary>
/// <remarks>Portfolios open and close, one file is refused and sent again, and one corrects a published month.</remarks>
internal sealed class InventedManagers(Quarter last, int managers = 5, int seed = 7, bool fiduciary = false)
{
    private const int TakeOnMonths = 60;
    private const int Months = TakeOnMonths + 6;
    private const string Header =
        "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Returns,Cash,Equities,Fixed Income";

    private static readonly string[] Trees = ["Alder", "Birch", "Cedar", "Damson", "Elm", "Fir", "Hazel", "Larch"];
    private static readonly (string Name, int Equities)[] Styles = [("Cautious", 18), ("Balanced", 50), ("Growth", 88)];

    public IEnumerable<(string Name, string Text)> Files()
    {
        var random = new Random(seed);
        var market = new InventedMarket(Months, random);
        string[] codes = [.. Trees.Take(managers).Select(tree => $"Invented {tree}")];
        var graded = codes
            .Concat(fiduciary ? [InventedFiduciary.Code] : [])
            .Select((code, index) => $"{code},{(index == 3 ? "B" : "A")}");
        yield return ("register.csv", Lines(["Manager,Data Quality", .. graded]));

        foreach (var (index, manager) in codes.Index())
        {
            var rows = Rows(manager, market, random).ToLookup(row => Quarter.Max(row.Month.Quarter, last - 2));
            foreach (var quarter in rows)
            {
                var (name, sent) = ($"{manager.Replace(' ', '-')}-{quarter.Key}", quarter.ToList());
                if (index == 1 && quarter.Key == last - 1)
                {
                    yield return ($"{name}.csv", Text([sent[0] with { Currency = "CHF" }, .. sent[1..]]));
                    name += "-mended";
                }

                if (index == 2 && quarter.Key == last)
                    sent.Add(
                        rows[last - 1].First() is var wrong ? wrong with { Return = wrong.Return + 0.012 } : wrong
                    );
                yield return ($"{name}.csv", Text(sent));
            }
        }

        foreach (
            var file in fiduciary
                ? InventedFiduciary.Files(market, last.LastMonth - (Months - 1), Months, last - 2, random)
                : []
        )
            yield return file;
    }

    private static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => $"{line}\n"));

    private static string Text(IEnumerable<Row> rows) =>
        Lines(
            rows.Select(row =>
                    $"{row.Manager},{row.Mandate},{row.Reference},{row.Month.LastDay:dd/MM/yyyy},{row.Currency},{row.Return:0.000000},"
                    + $"5,{row.Equities},{95 - row.Equities}"
                )
                .Prepend(Header)
        );

    private IEnumerable<Row> Rows(string manager, InventedMarket market, Random random)
    {
        var (monthlyFee, number) = ((0.006 + (0.006 * random.NextDouble())) / 12, 0);
        foreach (
            var (currency, style) in Enum.GetValues<Currency>()
                .SelectMany(currency => Styles.Select(style => (currency, style)))
        )
        {
            var equities = style.Equities + random.Next(-3, 4);
            double[] selection = [.. Enumerable.Range(0, Months).Select(_ => 0.002 * random.Normal())];

            // One portfolio lasts throughout, one closes and one opens.
            foreach (
                var (opens, closes) in new[]
                {
                    (0, Months),
                    (0, random.Next(40, Months)),
                    (random.Next(20, Months), Months),
                }
            )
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
