using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>
/// Finds portfolios whose valuations stop while they still hold money, and checks later whether that has been
/// explained.
/// </summary>
internal static class StoppedPortfolios
{
    /// <summary>
    /// The portfolios that stop before the latest month end, other than those that had already stopped before this
    /// file.
    /// </summary>
    /// <param name="history">The manager's valuations, including this file.</param>
    public static List<StoppedPortfolio> Find(ValuationFile file, PortfolioHistory history, BlobStore blobs)
    {
        var quarters = new QuarterCache(history, blobs);
        if (quarters.LatestMonthEnd() is not { } due)
            return [];

        var dueBefore = new QuarterCache(file.History, blobs).LatestMonthEnd() ?? default;
        var closed = file.Context.Register.LastMonths();
        var inFile = file.Days.Select(day => day[0].Read.Portfolio).ToHashSet(Names.Comparer);
        var stopped = new List<StoppedPortfolio>();
        var candidates = history
            .Portfolios(blobs)
            .Where(known => !closed.ContainsKey(known.Reference) && known.LastMonth <= due + 1);
        foreach (var known in candidates)
        {
            var isAffected = inFile.Contains(known.Reference) || (due > dueBefore && known.LastMonth >= dueBefore);
            if (
                isAffected
                && quarters.RecentRows(known.Reference, known.LastMonth) is { } rows
                && rows.StopsBefore(due)
            )
                stopped.Add(new StoppedPortfolio(known.Reference, known.LastMonth, due));
        }

        return stopped;
    }

    /// <summary>
    /// The stopped portfolios that have not since been declared closed, valued again, paid out or retracted.
    /// </summary>
    public static List<StoppedPortfolio> Unexplained(
        ImmutableList<StoppedPortfolio> stopped,
        ValidationContext context,
        BlobStore blobs
    )
    {
        var quarters = new QuarterCache(context.Sources.Valuations, blobs);
        var closed = context.Register.LastMonths();
        var portfolios = new PortfolioListIndex(context.Sources.Valuations.Portfolios(blobs));
        return
        [
            .. from portfolio in stopped.Select(WithCurrentName)
            where !closed.ContainsKey(portfolio.Reference)
            let lastMonth = portfolios.Find(portfolio.Reference)?.LastMonth ?? portfolio.LastMonth
            where quarters.RecentRows(portfolio.Reference, lastMonth)?.StopsBefore(portfolio.Due) == true
            select portfolio,
        ];

        // A summary series is named after its mandate, which may have been renamed since the file was validated.
        StoppedPortfolio WithCurrentName(StoppedPortfolio portfolio) =>
            portfolio with
            {
                Reference = context.Register.Renames.Aggregate(portfolio.Reference, (name, rename) =>
                    rename.ApplyToPortfolio(name)
                ),
            };
    }

    /// <summary>Loads a history's valuations one quarter at a time, on demand, and caches them.</summary>
    private sealed class QuarterCache(PortfolioHistory history, BlobStore blobs)
    {
        private readonly Dictionary<Quarter, ILookup<string, ValuationRow>> loaded = [];

        public Month? LatestMonthEnd() =>
            history
                .Pages.Keys.Reverse()
                .Select(quarter =>
                    Load(quarter)
                        .SelectMany(rows => rows)
                        .Where(row => row.Value is not null && BusinessDays.Standard.ClosesMonth(row.Date))
                        .Max(row => (Month?)Month.Of(row.Date))
                )
                .FirstOrDefault(month => month is not null);

        /// <summary>
        /// The portfolio's rows in a month's quarter and in the quarter before, or null if there are none.
        /// </summary>
        public PortfolioValuations? RecentRows(string portfolio, Month month)
        {
            ImmutableArray<ValuationRow> rows =
            [
                .. Load(month.Quarter - 1)[portfolio],
                .. Load(month.Quarter)[portfolio],
            ];
            return rows.IsEmpty ? null : new PortfolioValuations(rows);
        }

        private ILookup<string, ValuationRow> Load(Quarter quarter) =>
            loaded.TryGetValue(quarter, out var rows)
                ? rows
                : loaded[quarter] = history.Valuations(quarter, blobs).ToLookup(row => row.Portfolio, Names.Comparer);
    }
}
