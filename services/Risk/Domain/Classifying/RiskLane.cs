using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Risk.Domain;

/// <summary>The risk of one manager's mandates, beside the operator's decisions about them.</summary>
internal sealed record RiskLane : ILane<RiskLane, CompositesCalculated, MandatesClassified>
{
    public ManagerRegister Register { get; init; } = new();

    public MandatesClassified Decide(CompositesCalculated input, Blobs blobs)
    {
        var register = Register.After(input.Entry);
        var market = new Market(register.Composites, blobs);
        var book = new RiskBook(
        [
            .. from mandate in blobs.Load(input.Returns).Mandates
               select Classify(mandate, register) with { Success = Judge(mandate, register, market) },
        ]);
        return new MandatesClassified(
            input.Entry, new Contribution(input.Filing, input.History, input.Returns, blobs.Store(book), input.Reports));
    }

    public RiskLane After(MandatesClassified outcome) => new() { Register = Register.After(outcome.Entry) };

    private static ImmutableList<SuccessRate>? Judge(MandateReturns mandate, ManagerRegister register, Market market)
    {
        var series = ReturnSeries.Of(mandate.Months, month => month.Month, month => month.Return);
        var objectives = register.Composites.Objectives.FindAll(set => set.Mandate == mandate.Mandate).Reverse();
        return objectives.IsEmpty
            ? null
            : [.. objectives.OrderByDescending(set => set.Primary).Select(set => Success.Of(set.Objective, series, market))];
    }

    private static MandateRisk Classify(MandateReturns mandate, ManagerRegister register)
    {
        var standing = register.StandingOf(mandate.Mandate);
        var series = new ReturnSeries(mandate.Months.Select(month => (month.Month, month.Return)));
        if (series.Last is not { } last)
            return new MandateRisk(mandate.Mandate, standing, [], UnmeasuredBecause: "It has no counted return.");

        var methodology = register.Methodology;
        var takenOn = mandate.Months.LastOrDefault(month => month.Month <= mandate.TakeOn.LastMonth)?.Month;
        var latest = Bands.Measure(series, last, methodology.In(last.Quarter));
        var window = methodology.In(last.Quarter).RiskWindowMonths;
        return new MandateRisk(
            mandate.Mandate,
            standing,
            latest is null ? [] : Moves.Recommend(series, latest, standing.MoveIn(last.Quarter)?.From ?? mandate.TakeOn, methodology),
            takenOn is null ? null : Bands.Measure(series, takenOn.Value, methodology.In(mandate.TakeOn)),
            latest,
            latest is null ? $"It has no return for {series.LatestGap(last, window)}, one of the last {window} months." : null);
    }
}
