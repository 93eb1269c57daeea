using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Finds the portfolios whose valuations stop while they hold money, and follows them until that is explained.</summary>
internal static class StoppedPortfolios
{
    /// <summary>Those that fall short of the latest month end, and were not already known to.</summary>
    /// <param name="ledger">The manager's valuations as they would be with the file.</param>
    public static List<StoppedPortfolio> Find(ValuationFile file, PortfolioHistory ledger, BlobStore blobs)
    {
        var pages = new Pages(ledger, blobs);
        if (pages.LatestMonthEnd() is not { } due)
            return [];

        var dueBefore = new Pages(file.History, blobs).LatestMonthEnd() ?? default;
        var closed = file.Background.Register.LastMonths();
        var inFile = file.Days.Select(day => day[0].Read.Portfolio).ToHashSet(Names.Comparer);
        var stopped = new List<StoppedPortfolio>();
        foreach (
            var known in ledger
                .Portfolios(blobs)
                .Where(known => !closed.ContainsKey(known.Reference) && known.LastMonth <= due + 1)
        )
        {
            var isNews = inFile.Contains(known.Reference) || (due > dueBefore && known.LastMonth >= dueBefore);
            if (isNews && pages.RecentRows(known.Reference, known.LastMonth) is { } rows && rows.StopsBefore(due))
                stopped.Add(new StoppedPortfolio(known.Reference, known.LastMonth, due));
        }

        return stopped;
    }

    /// <summary>Those that have been neither declared closed, nor valued again, nor paid out, nor retracted.</summary>
    public static List<StoppedPortfolio> Unexplained(
        ImmutableList<StoppedPortfolio> stopped,
        ValidationContext known,
        BlobStore blobs
    )
    {
        var pages = new Pages(known.Sources.Valuations, blobs);
        var closed = known.Register.LastMonths();
        var roster = new PortfolioListIndex(known.Sources.Valuations.Portfolios(blobs));
        return
        [
            .. from portfolio in stopped
            where !closed.ContainsKey(portfolio.Reference)
            let lastMonth = roster.Find(portfolio.Reference)?.LastMonth ?? portfolio.LastMonth
            where pages.RecentRows(portfolio.Reference, lastMonth)?.StopsBefore(portfolio.Due) == true
            select portfolio,
        ];
    }

    /// <summary>Loads only the quarters that are asked for, and each of them once.</summary>
    private sealed class Pages(PortfolioHistory ledger, BlobStore blobs)
    {
        private readonly Dictionary<Quarter, ILookup<string, ValuationRow>> loaded = [];

        public Month? LatestMonthEnd() =>
            ledger
                .Pages.Keys.Reverse()
                .Select(quarter =>
                    Load(quarter)
                        .SelectMany(rows => rows)
                        .Where(row => row.Value is not null && BusinessDays.Standard.ClosesMonth(row.Date))
                        .Max(row => (Month?)Month.Of(row.Date))
                )
                .FirstOrDefault(month => month is not null);

        /// <summary>The portfolio's rows in a month's quarter and in the quarter before, or null if there are none.</summary>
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
            loaded.TryGetValue(quarter, out var page)
                ? page
                : loaded[quarter] = ledger.Valuations(quarter, blobs).ToLookup(row => row.Portfolio, Names.Comparer);
    }
}
