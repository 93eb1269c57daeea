using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Applies accepted files, retractions and renames to everything that a manager has sent: returns, valuations, holdings
/// and liabilities.
/// </summary>
/// <remarks>
/// The validation service also uses this to keep its own copy, because it cannot wait for the returns service between
/// two files.
/// </remarks>
internal static class SourceHistoryUpdates
{
    public static SourceHistories Apply(this SourceHistories sources, HistoryStep step, BlobStore blobs) =>
        step.File switch
        {
            null when step.Rename is { } rename => sources.Rename(rename, blobs),
            null => sources.Retract(step.Retraction!, blobs),
            { Source: Source.Valuations } file => sources.WithValuations(
                ValuationHistory.Merge(sources.Valuations, file.Quarter!.Value, file.Batches, blobs)
            ),
            { Holdings: { } sent } => sources with
            {
                Holdings = blobs.Store(sources.Models(blobs).With(blobs.Load(sent))),
            },
            { Liabilities: { } sent } => sources with
            {
                Liabilities = blobs.Store(MergeLiabilities(sources.SchemeBenchmarks(blobs), blobs.Load(sent))),
            },
            var file => sources with { Reported = sources.Reported.Merge(file.Quarter!.Value, file.Batches, blobs) },
        };

    public static Holdings Models(this SourceHistories sources, BlobStore blobs) =>
        sources.Holdings is null ? new([]) : blobs.Load(sources.Holdings);

    public static ImmutableList<SchemeBenchmark> SchemeBenchmarks(this SourceHistories sources, BlobStore blobs) =>
        sources.Liabilities is null ? [] : blobs.Load(sources.Liabilities).Months;

    /// <summary>Whether the mandate has appeared in reported returns or in valuations.</summary>
    public static bool HasTakenOn(this SourceHistories sources, MandateKey mandate) =>
        sources.Reported.TakeOns.Concat(sources.Valuations.TakeOns).Any(takeOn => takeOn.Mandate == mandate);

    /// <summary>
    /// The source of a mandate's returns in a quarter: the declared one, or else whichever was sent first.
    /// </summary>
    public static Source SourceFor(
        this SourceHistories sources,
        MandateKey mandate,
        Quarter quarter,
        ManagerRegister register
    ) =>
        register.DecisionsFor(mandate).SourceIn(quarter)
        ?? (sources.FirstValued.Contains(mandate) ? Source.Valuations : Source.Reported);

    /// <summary>
    /// Merges new holdings into the known ones. The rows for a trade date replace the whole portfolio on that date. A
    /// trade that is sent again unchanged keeps the date on which it was first received.
    /// </summary>
    public static Holdings With(this Holdings known, Holdings sent)
    {
        var byMandate = known.Models.Concat(sent.Models).GroupBy(model => model.Mandate).OrderBy(group => group.Key);
        return new Holdings([.. byMandate.Select(MergeModel)]);
    }

    public static bool IsSameAs(this Trade known, Trade sent) =>
        (known.Fee, known.FeeFrequency, known.Rebalance) == (sent.Fee, sent.FeeFrequency, sent.Rebalance)
        && known.Positions.Select(ComparisonKey).SequenceEqual(sent.Positions.Select(ComparisonKey));

    /// <summary>
    /// Chooses between two versions of a trade. A change that arrives too late to be used does not replace the version
    /// that arrived in time.
    /// </summary>
    private static Trade ChooseVersion(Trade known, Trade sent, DateOnly? activated) =>
        known.IsSameAs(sent) || Timeliness.Of(sent, activated) == Readiness.OutOfTime ? known : sent;

    /// <param name="versions">One mandate's models, the known one first.</param>
    private static Model MergeModel(IEnumerable<Model> versions)
    {
        var first = versions.First();
        var trades = versions
            .SelectMany(model => model.Trades)
            .GroupBy(trade => trade.Date)
            .OrderBy(day => day.Key)
            .Select(day => ChooseVersion(day.First(), day.Last(), first.Activated));
        return first with { Trades = [.. trades] };
    }

    private static (string, double, double?) ComparisonKey(Position position) =>
        (position.Instrument.ToUpperInvariant(), position.Weight, position.Expense);

    private static SourceHistories WithValuations(this SourceHistories sources, PortfolioHistory valuations) =>
        sources with
        {
            Valuations = valuations,
            FirstValued = sources.FirstValued.AddRange(
                valuations.TakeOns.Select(takeOn => takeOn.Mandate).Where(mandate => !sources.HasTakenOn(mandate))
            ),
        };

    /// <summary>A sent row replaces the known row for the same scheme and month.</summary>
    private static Liabilities MergeLiabilities(ImmutableList<SchemeBenchmark> known, Liabilities sent) =>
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
                Holdings = blobs.Store(RetractTrades(sources.Models(blobs), retraction)),
            },
            _ => sources with
            {
                Liabilities = blobs.Store(RetractLiabilities(sources.SchemeBenchmarks(blobs), retraction)),
            },
        };

    private static Holdings RetractTrades(Holdings holdings, RowsRetracted retraction)
    {
        return new Holdings(holdings.Models.ConvertAll(WithoutRetractedTrades));

        Model WithoutRetractedTrades(Model model)
        {
            var kept = model.Trades.RemoveAll(trade =>
                retraction.Covers(portfolio: "", Month.Of(trade.Date), model.Mandate)
            );
            return model with { Trades = kept };
        }
    }

    private static Liabilities RetractLiabilities(ImmutableList<SchemeBenchmark> rows, RowsRetracted retraction) =>
        new(rows.RemoveAll(row => retraction.Covers(row.Reference, row.Month, mandate: null)));
}
