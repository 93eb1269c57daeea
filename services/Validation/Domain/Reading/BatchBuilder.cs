using System.Runtime.CompilerServices;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>
/// Converts an accepted returns file into one <see cref="ReturnBatch"/> for each quarter that it covers.
/// </summary>
internal sealed class BatchBuilder(ReturnsFile file)
{
    private readonly ILookup<int, int>? repeats =
        file.Repeats.Count == 0 ? null : file.Repeats.ToLookup(repeat => repeat.First, repeat => repeat.Later);

    /// <summary>Indexed by the quarter's ordinal. Null for a quarter with no rows.</summary>
    private readonly PendingBatch?[] batches = new PendingBatch[(file.LastMonth?.Quarter.Ordinal ?? 0) + 1];

    /// <returns>The hash of each quarter's stored batch.</returns>
    public ImmutableSortedDictionary<Quarter, string> Store(BlobStore blobs)
    {
        CreateBatches();
        FillBatches();
        return batches
            .OfType<PendingBatch>()
            .ToImmutableSortedDictionary(
                pending => pending.Batch.Quarter,
                pending => StoreWithAllocations(pending, blobs)
            );
    }

    /// <summary>Counts the portfolios in each quarter, and creates a batch of that size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CreateBatches()
    {
        var portfolios = new int[batches.Length];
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

        for (var quarter = 0; quarter < batches.Length; quarter++)
        {
            if (portfolios[quarter] > 0)
                batches[quarter] = new PendingBatch(
                    new Quarter(quarter),
                    portfolios[quarter],
                    file.Keys.Mandates.Length
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillBatches()
    {
        var table = file.Table;
        var keys = file.Keys;
        var hasOnePart = table.Parts.Count == 1;
        var returns = file.Returns;
        foreach (var series in file.Series)
        {
            PendingBatch? previous = null;
            var portfolio = 0;
            foreach (var row in series.Rows.AsSpan())
            {
                var (quarter, month) = Math.DivRem(keys.MonthOf(row).Ordinal, ReturnBatch.Months);
                var pending = batches[quarter]!;
                if (pending != previous)
                {
                    portfolio = pending.Batch.AddPortfolio(series.Portfolio);
                    previous = pending;
                }

                var part = hasOnePart ? 0 : table.PartOf(row);
                if (pending.Part != part)
                {
                    pending.OriginCode = pending.Batch.CodeOf(file.OriginOf(row));
                    pending.Part = part;
                }

                ref var mandate = ref pending.MandateCodes[keys.MandateOf(row)];
                if (mandate == 0)
                    mandate = pending.Batch.CodeOf(file.MandateOf(row));

                pending.Batch.Fill(
                    (ReturnBatch.Months * portfolio) + month,
                    mandate,
                    returns[row],
                    pending.OriginCode,
                    table.LineOf(row)
                );
                pending.ClosingRows[portfolio] = month == ReturnBatch.Months - 1 ? row : -1;
            }
        }
    }

    /// <summary>Adds the allocations of the quarter's last month to a batch, and stores it.</summary>
    private string StoreWithAllocations(PendingBatch pending, BlobStore blobs)
    {
        file.Assets.Copy(RowsWithAllocation(file.Assets, pending.ClosingRows), pending.Batch.Assets);
        file.Currencies.Copy(RowsWithAllocation(file.Currencies, pending.ClosingRows), pending.Batch.Currencies);
        return pending.Batch.Store(blobs);
    }

    /// <summary>
    /// The rows to take allocations from. Where a row has no allocation but a duplicate of it does, the duplicate is
    /// used.
    /// </summary>
    private int[] RowsWithAllocation(AllocationColumns allocation, int[] rows) =>
        repeats is null
            ? rows
            : Array.ConvertAll(rows, row =>
                row < 0
                    ? row
                    : repeats[row]
                        .Prepend(row)
                        .FirstOrDefault(candidate => allocation.Total(candidate) is not null, row)
            );

    /// <summary>
    /// A batch that is being filled. It caches the batch's codes for the file's mandates and for the part of the file
    /// (such as a worksheet) that the last row came from.
    /// </summary>
    private sealed class PendingBatch(Quarter quarter, int portfolios, int mandates)
    {
        public ReturnBatch Batch { get; } = new(quarter, portfolios);

        /// <summary>Each portfolio's row for the quarter's last month, or -1.</summary>
        public int[] ClosingRows { get; } = new int[portfolios];

        public int[] MandateCodes { get; } = new int[mandates];
        public int Part { get; set; } = -1;
        public int OriginCode { get; set; }
    }
}
