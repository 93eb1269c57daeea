using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Rules for grade B, under which a manager reports a sample of its portfolios.

/// <summary>Warns when a grade B sample has less than 20% of the strategy's eligible portfolios.</summary>
internal sealed class SampleShouldBeSignificant() : Rule<ReturnsFile>("sample-too-small", Severity.Warning)
{
    private const int EligiblePerSampled = 5;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var register = file.Context.Register;
        return from strategy in register.Strategies
            where file.AddsNewMonths && strategy.EligiblePortfolios is not null
            where
                strategy.Mandates.Exists(name =>
                    register.DecisionsFor(new(name, strategy.Currency)).GradeIn(file.Quarter) == Grade.B
                )
            let sampleSize = PortfolioShouldNotVanish
                .Live(file)
                .Count(live =>
                    live.Last == file.LastMonth
                    && strategy.Includes(live.Mandate)
                    && !SummarySeries.IsSummary(live.Reference)
                )
            let needed = (strategy.EligiblePortfolios + EligiblePerSampled - 1) / EligiblePerSampled
            where sampleSize < needed
            select new RuleViolation(
                $"The sample of {strategy.Name} has {sampleSize:N0} of its {strategy.EligiblePortfolios:N0} "
                    + $"eligible portfolios. Grade B needs 20%, which is {needed:N0}. "
                    + "Ask the operator to draw more portfolios for the sample.",
                Column: ReturnColumns.Reference
            );
    }
}

/// <summary>
/// Warns when a portfolio joins a grade B sample, unless it was drawn at random or replaces a closed one.
/// </summary>
internal sealed class SampleShouldNotChange() : Rule<ReturnsFile>("sample-changed", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var register = file.Context.Register;
        var sampled = file
            .Keys.Mandates.Where(mandate => register.DecisionsFor(mandate).GradeIn(file.Quarter) == Grade.B)
            .ToHashSet();
        if (sampled.Count == 0)
            return [];

        var drawn = register.Replacements.ToHashSet(Names.Comparer);
        List<int> joined =
        [
            .. NewPortfolioCountsFromNextQuarter
                .Newcomers(file)
                .Where(row =>
                    sampled.Contains(file.MandateOf(row))
                    && !SummarySeries.IsSummary(file.PortfolioOf(row))
                    && !drawn.Contains(file.PortfolioOf(row))
                ),
        ];

        // Each closure creates one vacancy, which stays open until a portfolio added after take-on fills it.
        var filled = file.Known.All.Count(known =>
            file.History.TakeOns[known.Mandate] is var takeOn
            && known.FirstSent > takeOn.Quarter
            && sampled.Contains(takeOn.Mandate)
        );
        var vacancies = register
            .LastMonths()
            .Keys.Count(reference =>
                file.Known.Find(reference) is { } known && sampled.Contains(file.History.TakeOns[known.Mandate].Mandate)
            );
        if (joined.Count <= vacancies - filled)
            return [];

        return Grouped(joined, row => new RuleViolation(
            $"{file.Label(row)} is new to a grade B sample, which may change only to replace a closed "
                + "portfolio. Tell the operator which one closed, or ask for a random draw.",
            row,
            ReturnColumns.Reference,
            file.PortfolioOf(row)
        ));
    }
}
