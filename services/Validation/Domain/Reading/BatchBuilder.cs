using System.Runtime.CompilerServices;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Turns an accepted file into one batch for each quarter that it has rows in.</summary>
internal sealed class BatchBuilder(Submission file)
{
    private readonly ILookup<int, int>? repeats =
        file.Repeats.Count == 0 ? null : file.Repeats.ToLookup(repeat => repeat.First, repeat => repeat.Later);

    /// <summary>By the quarter's ordinal.</summary>
    private readonly Page?[] pages = new Page[(file.LastMonth?.Quarter.Ordinal ?? 0) + 1];

    public ImmutableSortedDictionary<Quarter, string> Store(BlobStore blobs)
    {
        Open();
        Fill();
        return pages
            .OfType<Page>()
            .ToImmutableSortedDictionary(
                page => page.Batch.Quarter,
                page =>
                {
                    file.Assets.Copy(Giving(file.Assets, page.ClosingRows), page.Batch.Assets);
                    file.Currencies.Copy(Giving(file.Currencies, page.ClosingRows), page.Batch.Currencies);
                    return page.Batch.Store(blobs);
                }
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Open()
    {
        var portfolios = new int[pages.Length];
        foreach (var series in file.Series)
        {
            var previous = -1;
            foreach (var row in series.Rows.AsSpan())
            {
                var quarter = file.MonthOf(row).Quarter.Ordinal;
                portfolios[quarter] += quarter == previous ? 0 : 1;
                previous = quarter;
            }
        }

        for (var quarter = 0; quarter < pages.Length; quarter++)
        {
            if (portfolios[quarter] > 0)
                pages[quarter] = new Page(new Quarter(quarter), portfolios[quarter], file.Placement.Mandates.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill()
    {
        var (table, placement, onePart) = (file.Table, file.Placement, file.Table.Parts.Count == 1);
        var returns = file.Returns;
        foreach (var series in file.Series)
        {
            var (previous, portfolio) = (default(Page), 0);
            foreach (var row in series.Rows.AsSpan())
            {
                var (quarter, month) = Math.DivRem(placement.MonthOf(row).Ordinal, ReturnBatch.Months);
                var (page, part) = (pages[quarter]!, onePart ? 0 : table.PartOf(row));
                if (page != previous)
                    (previous, portfolio) = (page, page.Batch.AddPortfolio(series.Portfolio));
                if (page.Part != part)
                    (page.Part, page.OriginCode) = (part, page.Batch.CodeOf(file.OriginOf(row)));

                ref var mandate = ref page.MandateCodes[placement.MandateOf(row)];
                if (mandate == 0)
                    mandate = page.Batch.CodeOf(file.MandateOf(row));

                page.Batch.Fill(
                    (ReturnBatch.Months * portfolio) + month,
                    mandate,
                    returns[row],
                    page.OriginCode,
                    table.LineOf(row)
                );
                page.ClosingRows[portfolio] = month == ReturnBatch.Months - 1 ? row : -1;
            }
        }
    }

    /// <summary>A repeat of a row may give an allocation that the row itself leaves out.</summary>
    private int[] Giving(AllocationColumns breakdown, int[] rows) =>
        repeats is null
            ? rows
            : Array.ConvertAll(rows, row =>
                row < 0 ? row : repeats[row].Prepend(row).FirstOrDefault(one => breakdown.Total(one) is not null, row)
            );

    /// <summary>A batch, with the codes that it gave to the file's mandates and to the latest part.</summary>
    private sealed class Page(Quarter quarter, int portfolios, int mandates)
    {
        public ReturnBatch Batch { get; } = new(quarter, portfolios);

        /// <summary>Each portfolio's row for the quarter's last month, or -1.</summary>
        public int[] ClosingRows { get; } = new int[portfolios];

        public int[] MandateCodes { get; } = new int[mandates];
        public int Part { get; set; } = -1;
        public int OriginCode { get; set; }
    }
}
