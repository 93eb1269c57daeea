using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Risk.Domain;

/// <summary>
/// The Risk service's state for one manager. It measures each mandate's risk and its success against its objectives,
/// and reports them with the operator's decisions about the mandate.
/// </summary>
internal sealed record RiskState : IDecider<RiskState, CompositesCalculated, MandatesClassified>
{
    public ManagerRegister Register { get; init; } = new();

    /// <summary>The manager's results after its latest entry.</summary>
    public ManagerResults? Latest { get; init; }

    public MandatesClassified Decide(CompositesCalculated input, BlobStore blobs)
    {
        var register = Register.After(input.Entry);
        var market = new MarketData(register.Composites, blobs);
        var results = new RiskResults([
            .. from mandate in blobs.Load(input.Returns).Mandates
            select Classify(mandate, register) with
            {
                Success = SuccessRates(mandate, register, market),
            },
        ]);
        return new MandatesClassified(
            input.Entry,
            new ManagerResults(input.Filing, input.History, input.Returns, blobs.Store(results), input.Reports)
        );
    }

    public MandatesClassified PassOver(CompositesCalculated input, Abandonment abandonment, BlobStore blobs)
    {
        var unchanged = Latest ?? Decide(input, blobs).Contribution;
        var status = input.Filing with { ProvisionalUntil = abandonment.RecordedAs };
        return new MandatesClassified(input.Entry, unchanged with { Filing = status });
    }

    public RiskState Evolve(MandatesClassified classified) =>
        new() { Register = Register.After(classified.Entry), Latest = classified.Contribution };

    private static ImmutableList<SuccessRate>? SuccessRates(
        MandateReturns mandate,
        ManagerRegister register,
        MarketData market
    )
    {
        var series = ReturnSeries.Of(mandate.Months, month => month.Month, month => month.Return);
        var objectives = register.Composites.Objectives.FindAll(set => set.Mandate == mandate.Mandate);
        if (objectives.IsEmpty)
            return null;

        // Primary objectives come first. Within each kind, the most recently set comes first.
        var ordered = objectives.Reverse().OrderByDescending(set => set.Primary);
        return [.. ordered.Select(set => ObjectiveEvaluator.Evaluate(set.Objective, series, market))];
    }

    private static MandateRisk Classify(MandateReturns mandate, ManagerRegister register)
    {
        var decisions = register.DecisionsFor(mandate.Mandate);
        var series = new ReturnSeries(mandate.Months.Select(month => (month.Month, month.Return)));
        if (series.Last is not { } last)
            return new MandateRisk(mandate.Mandate, decisions, [], UnmeasuredBecause: "It has no counted return.");

        var schedule = register.Methodology;
        var methodology = schedule.In(last.Quarter);
        var latest = RiskClassifier.Measure(series, last, methodology);
        var takeOnMonth = mandate.Months.LastOrDefault(month => month.Month <= mandate.TakeOn.LastMonth)?.Month;
        var atTakeOn = takeOnMonth is null
            ? null
            : RiskClassifier.Measure(series, takeOnMonth.Value, schedule.In(mandate.TakeOn));
        if (latest is null)
        {
            var window = methodology.RiskWindowMonths;
            var reason = $"It has no return for {series.LatestGap(last, window)}, one of the last {window} months.";
            return new MandateRisk(mandate.Mandate, decisions, [], atTakeOn, UnmeasuredBecause: reason);
        }

        var inCategorySince = decisions.MoveIn(last.Quarter)?.From ?? mandate.TakeOn;
        var recommendations = ReclassificationRules.Recommend(series, latest, inCategorySince, schedule);
        return new MandateRisk(mandate.Mandate, decisions, recommendations, atTakeOn, latest);
    }
}
