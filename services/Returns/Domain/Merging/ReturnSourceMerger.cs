using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Returns.Domain;

/// <summary>
/// Merges a manager's reported returns and the returns calculated from its valuations into one history of net returns.
/// Each mandate takes its rows from the source that the register selects for it.
/// </summary>
internal sealed class ReturnSourceMerger(
    SourceHistories sources,
    ManagerRegister register,
    BlobStore blobs,
    EngineRules rules
)
{
    private readonly FeeExemptions exemptions = new(sources, blobs, rules);

    /// <summary>
    /// Whether a mandate's take-on quarter, or the quarter in which a portfolio was first sent, has changed. Either can
    /// change which rows count towards a mandate's return.
    /// </summary>
    public static bool ChangesEligibility(PortfolioHistory before, PortfolioHistory after, BlobStore blobs) =>
        before.TakeOns.Except(after.TakeOns).Any()
        || before.Portfolios(blobs).Select(FirstSent).Except(after.Portfolios(blobs).Select(FirstSent)).Any();

    /// <summary>Builds the merged history.</summary>
    /// <param name="before">
    /// The previous sources and the history merged from them, so that a quarter with unchanged inputs can be reused.
    /// Null to recalculate every quarter.
    /// </param>
    public PortfolioHistory Merge((SourceHistories Sources, PortfolioHistory History)? before)
    {
        var reported = sources.Reported;
        var valuations = sources.Valuations;
        var hasDeclarations =
            !register.Composites.Policies.IsEmpty || register.Decisions.Exists(decision => decision is SourceDeclared);

        // With no valuations and no declared policy or source, the reported returns are used as they are.
        if (valuations.Pages.IsEmpty && !hasDeclarations)
            return reported;

        // A later file can show that a portfolio is exempt from a fee schedule. That changes its earlier months too, so
        // no quarter can be reused.
        var hasSchedule = register.Composites.Policies.Exists(declaration => declaration.Policy.Fees is not null);
        if (hasSchedule && before is var (earlier, _) && !exemptions.AreUnchangedSince(earlier))
            before = null;

        var quarters = reported.Pages.Keys.Union(valuations.Pages.Keys);
        var batches = quarters.ToImmutableSortedDictionary(quarter => quarter, ReuseOrMergeBatch);
        var takeOnsByMandate = reported.TakeOns.Concat(valuations.TakeOns).GroupBy(takeOn => takeOn.Mandate);
        ImmutableList<TakeOn> takeOns = [.. takeOnsByMandate.Select(group => group.MinBy(takeOn => takeOn.Quarter)!)];
        return new PortfolioHistory(batches, takeOns, blobs.Store(MergePortfolioLists(takeOns)), sources.LatestQuarter);

        string ReuseOrMergeBatch(Quarter quarter) =>
            before is { } previous && InputBatches(previous.Sources, quarter) == InputBatches(sources, quarter)
                ? previous.History.Pages[quarter]
                : MergeBatch(quarter);
    }

    private static (string, Quarter) FirstSent(KnownPortfolio known) =>
        (known.Reference.ToUpperInvariant(), known.FirstSent);

    /// <summary>The stored batches on which a quarter's merged returns depend.</summary>
    /// <remarks>
    /// The previous quarter's valuations are an input too, because they give the first month's opening value.
    /// </remarks>
    private static (string?, string?, string?) InputBatches(SourceHistories histories, Quarter quarter) =>
        (
            histories.Reported.Pages.GetValueOrDefault(quarter),
            histories.Valuations.Pages.GetValueOrDefault(quarter),
            histories.Valuations.Pages.GetValueOrDefault(quarter - 1)
        );

    /// <summary>
    /// Lists each portfolio once, with its latest mandate and the earliest quarter in which it was sent.
    /// </summary>
    private PortfolioList MergePortfolioLists(ImmutableList<TakeOn> takeOns)
    {
        var portfolios = PortfoliosOf(sources.Reported)
            .Concat(PortfoliosOf(sources.Valuations))
            .GroupBy(known => known.Reference, Names.Comparer)
            .OrderBy(entries => entries.Key, Names.Comparer)
            .Select(entries =>
                entries.MaxBy(known => known.LastMonth) with
                {
                    FirstSent = entries.Min(known => known.FirstSent),
                }
            );
        return new PortfolioList([.. portfolios]);

        // A portfolio refers to its mandate by position in its own source's take-ons, so map that to the merged list.
        IEnumerable<KnownPortfolio> PortfoliosOf(PortfolioHistory source) =>
            source
                .Portfolios(blobs)
                .Select(known =>
                {
                    var mandate = source.TakeOns[known.Mandate].Mandate;
                    return known with { Mandate = takeOns.FindIndex(takeOn => takeOn.Mandate == mandate) };
                });
    }

    /// <summary>Merges and stores one quarter's returns.</summary>
    /// <returns>The key of the stored batch.</returns>
    private string MergeBatch(Quarter quarter)
    {
        var sourceOf = sources
            .Reported.TakeOns.Concat(sources.Valuations.TakeOns)
            .Select(takeOn => takeOn.Mandate)
            .Distinct()
            .ToDictionary(mandate => mandate, mandate => sources.SourceFor(mandate, quarter, register));
        var reported =
            from row in sources.Reported.Batch(quarter, blobs).Rows
            where sourceOf[row.Mandate] == Source.Reported
            let policy = register.Composites.PolicyOf(row.Mandate.Name, row.Month)
            select policy.ReportedGross
                ? row with
                {
                    Return = FeeSchedule.Net(row.Return, FeeSchedule.Rate(policy.Fees, value: 0)),
                }
                : row;
        var calculated =
            from month in sources.Valuations.Months(quarter, blobs, rules)
            where sourceOf[month.Mandate] == Source.Valuations
            let result = exemptions
                .Calculate(month, register.Composites.PolicyOf(month.Mandate.Name, month.Month))
                .Monthly
            where result.HasValue
            let closing = month.Rows[^1]
            select new ReturnRow(
                month.Portfolio,
                month.Month,
                month.Mandate,
                result.Value.Net,
                null,
                closing.Origin,
                closing.Line
            );

        // A portfolio's month counts once. If both sources have it, under different mandates, the reported return is
        // used.
        var rows = reported.Concat(calculated).OrderBy(row => row.Portfolio, Names.Comparer).ThenBy(row => row.Month);
        return ReturnBatch.Of(quarter, [.. rows]).Store(blobs);
    }
}
