using System.Runtime.CompilerServices;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>The arithmetic means of a page's rows that count, for each mandate and month.</summary>
internal static class MandateAverager
{
    private const int Months = ReturnBatch.Months;

    public static IEnumerable<(MandateKey Mandate, MandateMonth Month)> Of(
        ReturnBatch page,
        EligiblePortfolio[] counted
    )
    {
        var returns = Returns(page, counted);
        var (assets, currencies) = (Weights(page, page.Assets, counted), Weights(page, page.Currencies, counted));
        for (var cell = Months; cell < returns.Length; cell++)
        {
            var (code, month) = (cell / Months, page.Quarter.FirstMonth + (cell % Months));
            var allocation =
                month == page.Quarter.LastMonth && (assets[code] ?? currencies[code]) is not null
                    ? new Allocation(assets[code], currencies[code])
                    : null;
            if (returns[cell].Count > 0)
                yield return (
                    page.Mandates[code - 1],
                    new MandateMonth(month, returns[cell].Mean + 0.0, returns[cell].Count, allocation)
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Sum[] Returns(ReturnBatch page, EligiblePortfolio[] counted)
    {
        var sums = new Sum[Months * (page.Mandates.Count + 1)];
        var mandates = page.MandatesFromOne;
        var returns = page.Returns;
        for (var slot = 0; slot < mandates.Length; slot++)
        {
            if (counted[slot] == EligiblePortfolio.Yes)
                sums[(Months * mandates[slot]) + (slot % Months)].Add(returns[slot]);
        }

        return sums;
    }

    /// <summary>Each mandate's mean of the reported allocations. Either kind may be left out, so they are averaged apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[]?[] Weights(ReturnBatch page, WeightColumns weights, EligiblePortfolio[] counted)
    {
        var (means, mandateOf) = (new double[]?[page.Mandates.Count + 1], new int[page.PortfolioCount]);
        for (int portfolio = 0, slot = Months - 1; portfolio < mandateOf.Length; portfolio++, slot += Months)
        {
            if (counted[slot] == EligiblePortfolio.Yes && weights.Has(portfolio))
                means[mandateOf[portfolio] = page.MandatesFromOne[slot]] ??= new double[weights.Classes];
        }

        for (var weightClass = 0; weightClass < weights.Classes; weightClass++)
        {
            var column = weights[weightClass];
            if (column.IsEmpty)
                continue;

            var sums = new Sum[means.Length];
            for (var portfolio = 0; portfolio < mandateOf.Length; portfolio++)
                sums[mandateOf[portfolio]].Add(column[portfolio]);
            for (var code = 1; code < means.Length; code++)
                means[code]?[weightClass] = sums[code].Mean;
        }

        return means;
    }
}
