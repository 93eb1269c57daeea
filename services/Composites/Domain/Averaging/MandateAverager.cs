using System.Runtime.CompilerServices;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>Averages one quarter's eligible portfolio returns into each mandate's monthly returns.</summary>
/// <remarks>
/// This is a hot path, so it works directly on the columns of <see cref="ReturnBatch"/>. A slot is one portfolio's
/// month, a cell is one mandate's month, and mandates are numbered from 1. Number 0 collects the empty slots and is
/// skipped.
/// </remarks>
internal static class MandateAverager
{
    private const int Months = ReturnBatch.Months;

    public static IEnumerable<(MandateKey Mandate, MandateMonth Month)> Average(
        ReturnBatch batch,
        Eligibility[] eligibility
    )
    {
        var returns = SumReturns(batch, eligibility);
        var assets = MeanAllocations(batch, batch.Assets, eligibility);
        var currencies = MeanAllocations(batch, batch.Currencies, eligibility);
        for (var cell = Months; cell < returns.Length; cell++)
        {
            if (returns[cell].Count == 0)
                continue;

            var mandateNumber = cell / Months;
            var month = batch.Quarter.FirstMonth + (cell % Months);
            var hasAllocation =
                month == batch.Quarter.LastMonth && (assets[mandateNumber] ?? currencies[mandateNumber]) is not null;
            var allocation = hasAllocation ? new Allocation(assets[mandateNumber], currencies[mandateNumber]) : null;

            // Adding zero turns −0 into 0.
            var mean = returns[cell].Mean + 0.0;
            yield return (
                batch.Mandates[mandateNumber - 1],
                new MandateMonth(month, mean, returns[cell].Count, allocation)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Sum[] SumReturns(ReturnBatch batch, Eligibility[] eligibility)
    {
        var sums = new Sum[Months * (batch.Mandates.Count + 1)];
        var mandates = batch.MandateCodes;
        var returns = batch.Returns;
        for (var slot = 0; slot < mandates.Length; slot++)
        {
            if (eligibility[slot] == Eligibility.Eligible)
                sums[(Months * mandates[slot]) + (slot % Months)].Add(returns[slot]);
        }

        return sums;
    }

    /// <summary>
    /// Each mandate's mean allocation in the quarter's last month, or null if no eligible portfolio reports one. Asset
    /// and currency allocations are averaged separately, since a portfolio may report only one of them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[]?[] MeanAllocations(ReturnBatch batch, WeightColumns weights, Eligibility[] eligibility)
    {
        var means = new double[]?[batch.Mandates.Count + 1];

        // A portfolio that is ineligible or reports no allocation keeps mandate number 0, which is skipped.
        var mandateOf = new int[batch.PortfolioCount];
        for (int portfolio = 0, slot = Months - 1; portfolio < mandateOf.Length; portfolio++, slot += Months)
        {
            if (eligibility[slot] == Eligibility.Eligible && weights.Has(portfolio))
            {
                mandateOf[portfolio] = batch.MandateCodes[slot];
                means[mandateOf[portfolio]] ??= new double[weights.Classes];
            }
        }

        for (var weightClass = 0; weightClass < weights.Classes; weightClass++)
        {
            var column = weights[weightClass];
            if (column.IsEmpty)
                continue;

            var sums = new Sum[means.Length];
            for (var portfolio = 0; portfolio < mandateOf.Length; portfolio++)
                sums[mandateOf[portfolio]].Add(column[portfolio]);
            for (var mandateNumber = 1; mandateNumber < means.Length; mandateNumber++)
                means[mandateNumber]?[weightClass] = sums[mandateNumber].Mean;
        }

        return means;
    }
}
