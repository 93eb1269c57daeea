using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>How files and retractions change what a manager has sent.</summary>
/// <remarks>Validation keeps a copy of its own with this, because it cannot wait for the returns service between two files.</remarks>
internal static class SourceSteps
{
    public static SourceHistories Apply(this SourceHistories sources, HistoryStep step, BlobStore blobs) =>
        step.File switch
        {
            null => sources.Retract(step.Retraction!, blobs),
            { Source: Source.Valuations } file => sources.Valuing(
                ValuationHistory.Merge(sources.Valuations, file.Quarter!.Value, file.Batches, blobs)
            ),
            { Holdings: { } sent } => sources with
            {
                Holdings = blobs.Store(sources.Models(blobs).With(blobs.Load(sent))),
            },
            { Liabilities: { } sent } => sources with
            {
                Liabilities = blobs.Store(With(sources.SchemeBenchmarks(blobs), blobs.Load(sent))),
            },
            var file => sources with { Reported = sources.Reported.Merge(file.Quarter!.Value, file.Batches, blobs) },
        };

    public static Holdings Models(this SourceHistories sources, BlobStore blobs) =>
        sources.Holdings is null ? new([]) : blobs.Load(sources.Holdings);

    public static ImmutableList<SchemeBenchmark> SchemeBenchmarks(this SourceHistories sources, BlobStore blobs) =>
        sources.Liabilities is null ? [] : blobs.Load(sources.Liabilities).Months;

    /// <summary>Whether reported returns or valuations have taken the mandate on.</summary>
    public static bool Knows(this SourceHistories sources, MandateKey mandate) =>
        sources.Reported.TakeOns.Concat(sources.Valuations.TakeOns).Any(takeOn => takeOn.Mandate == mandate);

    public static Source Feeding(
        this SourceHistories sources,
        MandateKey mandate,
        Quarter quarter,
        ManagerRegister register
    ) =>
        register.StandingOf(mandate).SourceIn(quarter)
        ?? (sources.FirstValued.Contains(mandate) ? Source.Valuations : Source.Reported);

    /// <summary>
    /// A trade date's rows replace that whole portfolio. One that is sent again unchanged keeps the day on which it first came.
    /// </summary>
    public static Holdings With(this Holdings known, Holdings sent) =>
        new([
            .. from model in known.Models.Concat(sent.Models)
            group model by model.Mandate into versions
            orderby versions.Key
            let days = versions.SelectMany(model => model.Trades).GroupBy(trade => trade.Date).OrderBy(day => day.Key)
            select versions.First() with
            {
                Trades = [.. days.Select(day => Kept(day.First(), day.Last(), versions.First().Activated))],
            },
        ]);

    public static bool IsSameAs(this Trade known, Trade sent) =>
        (known.Fee, known.FeeFrequency, known.Rebalance) == (sent.Fee, sent.FeeFrequency, sent.Rebalance)
        && known.Positions.Select(Terms).SequenceEqual(sent.Positions.Select(Terms));

    /// <summary>A change that comes too late to be used must not unseat the portfolio that came in time.</summary>
    private static Trade Kept(Trade known, Trade sent, DateOnly? activated) =>
        known.IsSameAs(sent) || Timeliness.Of(sent, activated) == Readiness.OutOfTime ? known : sent;

    private static (string, double, double?) Terms(Position position) =>
        (position.Instrument.ToUpperInvariant(), position.Weight, position.Expense);

    private static SourceHistories Valuing(this SourceHistories sources, PortfolioHistory ledger) =>
        sources with
        {
            Valuations = ledger,
            FirstValued = sources.FirstValued.AddRange(
                ledger.TakeOns.Select(takeOn => takeOn.Mandate).Where(mandate => !sources.Knows(mandate))
            ),
        };

    private static Liabilities With(ImmutableList<SchemeBenchmark> known, Liabilities sent) =>
        new([
            .. sent
                .Months.Concat(known)
                .DistinctBy(row => (row.Reference.ToUpperInvariant(), row.Month))
                .OrderBy(row => row.Reference, Names.Comparer)
                .ThenBy(row => row.Month),
        ]);

    private static SourceHistories Retract(this SourceHistories sources, RowsRetracted retraction, BlobStore blobs) =>
        (retraction.Source ?? Source.Reported) switch
        {
            Source.Reported => sources with { Reported = sources.Reported.Retract(retraction, blobs) },
            Source.Valuations => sources with
            {
                Valuations = ValuationHistory.Retract(sources.Valuations, retraction, blobs),
            },
            Source.Holdings => sources with
            {
                Holdings = blobs.Store(
                    new Holdings(
                        sources
                            .Models(blobs)
                            .Models.ConvertAll(model =>
                                model with
                                {
                                    Trades = model.Trades.RemoveAll(trade =>
                                        retraction.Covers("", Month.Of(trade.Date), model.Mandate)
                                    ),
                                }
                            )
                    )
                ),
            },
            _ => sources with
            {
                Liabilities = blobs.Store(
                    new Liabilities(
                        sources
                            .SchemeBenchmarks(blobs)
                            .RemoveAll(row => retraction.Covers(row.Reference, row.Month, null))
                    )
                ),
            },
        };
}
