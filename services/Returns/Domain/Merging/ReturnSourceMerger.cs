using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Returns.Domain;

/// <summary>Makes one history of net returns, taking each mandate's rows from the source that feeds it.</summary>
internal sealed class ReturnSourceMerger(
    SourceHistories sources,
    ManagerRegister register,
    BlobStore blobs,
    EngineRules rules
)
{
    private readonly FeeExemptions exemptions = new(sources, blobs, rules);

    /// <summary>Whether a mandate's take-on, or the quarter in which a portfolio was first sent, is no longer what it was.</summary>
    public static bool Recounts(PortfolioHistory before, PortfolioHistory after, BlobStore blobs) =>
        before.TakeOns.Except(after.TakeOns).Any()
        || before.Portfolios(blobs).Select(FirstSent).Except(after.Portfolios(blobs).Select(FirstSent)).Any();

    /// <param name="before">What was sent and fed before, so that a quarter whose rows are the same is not calculated again.</param>
    public PortfolioHistory History((SourceHistories Sources, PortfolioHistory History)? before)
    {
        var (reported, valued) = (sources.Reported, sources.Valuations);
        var declared =
            !register.Composites.Policies.IsEmpty || register.Decisions.Exists(decision => decision is SourceDeclared);
        if (valued.Pages.IsEmpty && !declared)
            return reported;

        // A later file can show that a portfolio is exempt from a fee schedule, which changes its earlier months too.
        var hasSchedule = register.Composites.Policies.Exists(declaration => declaration.Policy.Fees is not null);
        if (hasSchedule && before is var (earlier, _) && !exemptions.AreThoseOf(earlier))
            before = null;

        var pages = reported
            .Pages.Keys.Union(valued.Pages.Keys)
            .ToImmutableSortedDictionary(
                quarter => quarter,
                quarter =>
                    before is var (sent, fed) && Inputs(sent, quarter) == Inputs(sources, quarter)
                        ? fed.Pages[quarter]
                        : Page(quarter)
            );
        var mandates = reported.TakeOns.Concat(valued.TakeOns).GroupBy(takeOn => takeOn.Mandate);
        ImmutableList<TakeOn> takeOns = [.. mandates.Select(same => same.MinBy(takeOn => takeOn.Quarter)!)];
        return new PortfolioHistory(pages, takeOns, blobs.Store(Roster(takeOns)), sources.LatestQuarter);
    }

    private static (string, Quarter) FirstSent(KnownPortfolio known) =>
        (known.Reference.ToUpperInvariant(), known.FirstSent);

    /// <remarks>A quarter's first month opens with a valuation from the quarter before.</remarks>
    private static (string?, string?, string?) Inputs(SourceHistories sent, Quarter quarter) =>
        (
            sent.Reported.Pages.GetValueOrDefault(quarter),
            sent.Valuations.Pages.GetValueOrDefault(quarter),
            sent.Valuations.Pages.GetValueOrDefault(quarter - 1)
        );

    private PortfolioList Roster(ImmutableList<TakeOn> takeOns) =>
        new([
            .. new[] { sources.Reported, sources.Valuations }
                .SelectMany(source =>
                    source
                        .Portfolios(blobs)
                        .Select(known =>
                            known with
                            {
                                Mandate = takeOns.FindIndex(takeOn =>
                                    takeOn.Mandate == source.TakeOns[known.Mandate].Mandate
                                ),
                            }
                        )
                )
                .GroupBy(known => known.Reference, Names.Comparer)
                .OrderBy(same => same.Key, Names.Comparer)
                .Select(same =>
                    same.MaxBy(known => known.LastMonth) with
                    {
                        FirstSent = same.Min(known => known.FirstSent),
                    }
                ),
        ]);

    private string Page(Quarter quarter)
    {
        var feeding = sources
            .Reported.TakeOns.Concat(sources.Valuations.TakeOns)
            .Select(takeOn => takeOn.Mandate)
            .Distinct()
            .ToDictionary(mandate => mandate, mandate => sources.Feeding(mandate, quarter, register));
        var reported =
            from row in sources.Reported.Page(quarter, blobs).Rows
            where feeding[row.Mandate] == Source.Reported
            let policy = register.Composites.PolicyOf(row.Mandate.Name, row.Month)
            select policy.ReportedGross
                ? row with
                {
                    Return = FeeSchedule.Net(row.Return, FeeSchedule.Rate(policy.Fees, 0)),
                }
                : row;
        var calculated =
            from month in sources.Valuations.Months(quarter, blobs, rules)
            where feeding[month.Mandate] == Source.Valuations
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

        // A portfolio's month counts once. If two sources put it in two mandates, the reported one holds.
        var rows = reported.Concat(calculated).OrderBy(row => row.Portfolio, Names.Comparer).ThenBy(row => row.Month);
        return ReturnBatch.Of(quarter, [.. rows]).Store(blobs);
    }
}
