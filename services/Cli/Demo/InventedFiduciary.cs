namespace Mpi.Cli;

/// <summary>An invented manager that sends valuations, and has a composite of each kind and an objective.</summary>
internal static class InventedFiduciary
{
    public const string Code = "Invented Oak";
    public static readonly MandateKey Mandate = new("Schemes", Currency.GBP);

    private const int Schemes = 7;

    public static ImmutableList<CompositeDefinition> Composites =>
        [
            new("Balanced Schemes", Currency.GBP) { Benchmark = IndexName.Of(Currency.GBP, RiskCategory.MEDIUM) },
            new("Liabilities Plus 1.5% to 2.5%", Currency.GBP)
            {
                Weighting = Weighting.Relative,
                TargetReturn = new Band(0.015, 0.025),
            },
        ];

    public static ImmutableList<Profile> Profiles =>
        [
            .. Enumerable
                .Range(1, Schemes)
                .Select(number => new Profile($"S{number}")
                {
                    TargetReturn = number < 7 ? 0.02 : 0.03,
                    HedgeLimit = 0.6,
                }),
        ];

    public static Objective Objective => new(ObjectiveType.TargetReturn, 0.04) { Years = 3 };

    /// <summary>
    /// A file of valuations and a file of liability returns for each quarter. The first quarter's files hold all the
    /// earlier history.
    /// </summary>
    public static IEnumerable<(string Name, string Text)> Files(
        InventedMarket market,
        Month first,
        int months,
        Quarter takeOn,
        Random random
    )
    {
        var valuations = new List<(Month Month, string Line)>();
        var liabilities = new List<(Month Month, string Line)>();
        foreach (var scheme in Enumerable.Range(1, Schemes).Select(number => $"S{number}"))
        {
            var value = 1e6 * random.Next(20, 200);
            AddValuation(first - 1, (first - 1).LastDay, $"{value:0.00},,");
            foreach (var (index, month) in Enumerable.Range(0, months).Select(index => (index, first + index)))
            {
                // Pensions are paid on the 15th, and the fee at the month's end.
                var growth =
                    1 + market.Return(Currency.GBP, index, equities: 0.5, cash: 0.05) + (0.002 * random.Normal());
                var paid = Math.Round(value * 0.003);
                var fee = Math.Round(value * 0.0004);
                value = Math.Round((value * growth) - (paid * (1 + growth) / 2) - fee, 2);
                AddValuation(month, new DateOnly(month.Year, month.Number, 15), $",{-paid},");
                AddValuation(month, month.LastDay, $"{value:0.00},,{fee}");
                liabilities.Add(
                    (
                        month,
                        $"{Code},{scheme},{month.LastDay:dd/MM/yyyy},{market.Return(Currency.GBP, index, 0, 0):0.0000%},0.2%,60%"
                    )
                );
            }

            void AddValuation(Month month, DateOnly day, string figures) =>
                valuations.Add((month, $"{Code},{Mandate.Name},{scheme},{day:dd/MM/yyyy},GBP,{figures}"));
        }

        return ByQuarter(
                "valuations",
                "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Market Value,Cash Flow,Fees",
                valuations
            )
            .Concat(
                ByQuarter(
                    "liabilities",
                    "Manager,Investment Manager Reference,Value Date,Liability Return,Cash Return,Hedge Ratio",
                    liabilities
                )
            );

        IEnumerable<(string, string)> ByQuarter(string kind, string header, List<(Month Month, string Line)> rows) =>
            from row in rows
            group row.Line by Quarter.Max(row.Month.Quarter, takeOn) into lines
            select (
                $"{Code.Replace(' ', '-')}-{lines.Key}-{kind}.csv",
                string.Concat(lines.Prepend(header).Select(line => $"{line}\n"))
            );
    }
}
