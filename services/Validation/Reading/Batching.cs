using System.Runtime.CompilerServices;
using Mpi.Calculations;

namespace Mpi.Validation;

/// <summary>Turns an accepted file into one batch for each quarter that it has rows in.</summary>
internal sealed class Batching(Submission file)
{
    private readonly ILookup<int, int> repeats = file.Repeats.ToLookup(repeat => repeat.First, repeat => repeat.Later);

    /// <summary>For each series, how many of its rows the quarters so far have taken.</summary>
    private readonly int[] taken = new int[file.Series.Count];

    public ImmutableSortedDictionary<Quarter, string> Store(Blobs blobs) => PortfoliosInEachQuarter()
        .ToImmutableSortedDictionary(quarter => quarter.Key, quarter => Batch(quarter.Key, quarter.Value).Store(blobs));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private IEnumerable<KeyValuePair<Quarter, int>> PortfoliosInEachQuarter()
    {
        var last = file.LastMonth?.Quarter ?? default;
        var counts = new int[last.Ordinal + 1];
        foreach (var series in file.Series)
        {
            var previous = -1;
            foreach (var row in series.Rows.AsSpan())
            {
                if (previous != (previous = file.MonthOf(row).Quarter.Ordinal))
                    counts[previous]++;
            }
        }

        var quarters = new List<KeyValuePair<Quarter, int>>();
        for (var ordinal = Math.Max(0, counts.AsSpan().IndexOfAnyExcept(0)); ordinal < counts.Length; ordinal++)
        {
            if (counts[ordinal] > 0)
                quarters.Add(new(new Quarter(ordinal), counts[ordinal]));
        }

        return quarters;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReturnBatch Batch(Quarter quarter, int portfolios)
    {
        var (batch, table, placement) = (new ReturnBatch(quarter, portfolios), file.Table, file.Placement);
        var (mandateCodes, originCodes) = (new int?[placement.Mandates.Length], new int?[table.Parts.Count]);
        var closingRows = new int[portfolios];
        Array.Fill(closingRows, -1);
        for (var position = 0; position < taken.Length; position++)
        {
            var (series, portfolio) = (file.Series[position], -1);
            foreach (var row in series.Rows.AsSpan(taken[position]))
            {
                var month = placement.MonthOf(row) - quarter.FirstMonth;
                if (month >= ReturnBatch.Months)
                    break;
                if (portfolio < 0)
                    portfolio = batch.AddPortfolio(series.Portfolio);
                if (month == ReturnBatch.Months - 1)
                    closingRows[portfolio] = row;

                var mandate = mandateCodes[placement.MandateOf(row)] ??= batch.CodeOf(file.MandateOf(row));
                var origin = originCodes[table.PartOf(row)] ??= batch.CodeOf(file.OriginOf(row));
                batch.Fill((ReturnBatch.Months * portfolio) + month, mandate, file.Return(row), origin, table.LineOf(row));
                taken[position]++;
            }
        }

        Allocate(file.Assets, closingRows, batch.Assets);
        Allocate(file.Currencies, closingRows, batch.Currencies);
        return batch;
    }

    /// <remarks>A repeat of the row may give an allocation that the row itself leaves out.</remarks>
    private void Allocate(Breakdown breakdown, int[] rows, WeightColumns weights) => breakdown.Copy(
        repeats.Count == 0
            ? rows
            : Array.ConvertAll(rows, row => repeats[row].Prepend(row).FirstOrDefault(one => one >= 0 && breakdown.Total(one) is not null, -1)),
        weights);
}
