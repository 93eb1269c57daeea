using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// What grade B asks of a sample.

internal sealed class SampleShouldBeSignificant() : Rule<Submission>("sample-too-small", Severity.Warning)
{
    private const int OneIn = 5;

    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var register = file.Background.Register;
        return from strategy in register.Strategies
            where file.Advances && strategy.EligiblePortfolios is not null
            where
                strategy.Mandates.Exists(name =>
                    register.StandingOf(new(name, strategy.Currency)).GradeIn(file.Quarter) == Grade.B
                )
            let sample = PortfolioShouldNotVanish
                .Live(file)
                .Count(live =>
                    live.Last == file.LastMonth && strategy.Holds(live.Mandate) && !SummarySeries.Is(live.Reference)
                )
            let needed = (strategy.EligiblePortfolios + OneIn - 1) / OneIn
            where sample < needed
            select new RuleViolation(
                $"The sample of {strategy.Name} has {sample:N0} of its {strategy.EligiblePortfolios:N0} eligible portfolios. "
                    + $"Grade B needs 20%, which is {needed:N0}. Ask the operator to draw more.",
                Column: AppendixA.Reference
            );
    }
}

internal sealed class SampleShouldNotChange() : Rule<Submission>("sample-changed", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var register = file.Background.Register;
        var sampled = file
            .Placement.Mandates.Where(mandate => register.StandingOf(mandate).GradeIn(file.Quarter) == Grade.B)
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
                    && !SummarySeries.Is(file.PortfolioOf(row))
                    && !drawn.Contains(file.PortfolioOf(row))
                ),
        ];

        // Each closure leaves one place, which stays open until a portfolio that came after take-on has filled it.
        var filled = file.Known.All.Count(known =>
            file.History.TakeOns[known.Mandate] is var takeOn
            && known.FirstSent > takeOn.Quarter
            && sampled.Contains(takeOn.Mandate)
        );
        var places = register
            .LastMonths()
            .Keys.Count(reference =>
                file.Known.Find(reference) is { } known && sampled.Contains(file.History.TakeOns[known.Mandate].Mandate)
            );
        return joined.Count <= places - filled
            ? []
            : Grouped(joined, row => new RuleViolation(
                $"{file.Label(row)} joins a grade B sample, which may change only to replace a closed portfolio. "
                    + "Tell the operator which one closed, or ask for a random draw.",
                row,
                AppendixA.Reference,
                file.PortfolioOf(row)
            ));
    }
}
