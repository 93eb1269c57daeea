using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Risk.Domain;

/// <summary>The risk of one manager's mandates, beside the operator's decisions about them.</summary>
internal sealed record RiskState : IDecider<RiskState, CompositesCalculated, MandatesClassified>
{
    public ManagerRegister Register { get; init; } = new();

    public MandatesClassified Decide(CompositesCalculated input, BlobStore blobs)
    {
        var register = Register.After(input.Entry);
        var market = new MarketData(register.Composites, blobs);
        var book = new RiskResults([
            .. from mandate in blobs.Load(input.Returns).Mandates
            select Classify(mandate, register) with
            {
                Success = Judge(mandate, register, market),
            },
        ]);
        return new MandatesClassified(
            input.Entry,
            new ManagerResults(input.Filing, input.History, input.Returns, blobs.Store(book), input.Reports)
        );
    }

    public RiskState Evolve(MandatesClassified outcome) => new() { Register = Register.After(outcome.Entry) };

    private static ImmutableList<SuccessRate>? Judge(
        MandateReturns mandate,
        ManagerRegister register,
        MarketData market
    )
    {
        var series = ReturnSeries.Of(mandate.Months, month => month.Month, month => month.Return);
        var objectives = register.Composites.Objectives.FindAll(set => set.Mandate == mandate.Mandate).Reverse();
        return objectives.IsEmpty
            ? null
            :
            [
                .. objectives
                    .OrderByDescending(set => set.Primary)
                    .Select(set => ObjectiveEvaluator.Of(set.Objective, series, market)),
            ];
    }

    private static MandateRisk Classify(MandateReturns mandate, ManagerRegister register)
    {
        var standing = register.StandingOf(mandate.Mandate);
        var series = new ReturnSeries(mandate.Months.Select(month => (month.Month, month.Return)));
        if (series.Last is not { } last)
            return new MandateRisk(mandate.Mandate, standing, [], UnmeasuredBecause: "It has no counted return.");

        var methodology = register.Methodology;
        var takenOn = mandate.Months.LastOrDefault(month => month.Month <= mandate.TakeOn.LastMonth)?.Month;
        var latest = RiskClassifier.Measure(series, last, methodology.In(last.Quarter));
        var window = methodology.In(last.Quarter).RiskWindowMonths;
        return new MandateRisk(
            mandate.Mandate,
            standing,
            latest is null
                ? []
                : ReclassificationRules.Recommend(
                    series,
                    latest,
                    standing.MoveIn(last.Quarter)?.From ?? mandate.TakeOn,
                    methodology
                ),
            takenOn is null ? null : RiskClassifier.Measure(series, takenOn.Value, methodology.In(mandate.TakeOn)),
            latest,
            latest is null
                ? $"It has no return for {series.LatestGap(last, window)}, one of the last {window} months."
                : null
        );
    }
}
