namespace Mpi.Performance;

/// <summary>Writes out the steps of a <see cref="TimeWeightedReturn"/>, so that a user can check the figure.</summary>
internal static class ReturnWorkings
{
    public static IEnumerable<string> Describe(TimeWeightedReturn result)
    {
        var rows = result.Valuations.Rows;
        yield return $"Policy: {result.Policy.Describe()}.";
        foreach (var period in result.SubPeriods)
            yield return DescribeSubPeriod(period, result.Policy);

        foreach (var row in rows.Where(row => row.Estimated || row.Level > 1))
        {
            yield return $"The value of {row.Date:O} is {(row.Estimated ? "an estimate" : "final")}"
                + (row.Level is null ? "." : $", at fair value level {row.Level}.");
        }

        foreach (var row in rows.Where(row => row.AccruedFees > 0))
            yield return $"Fees of {row.AccruedFees:N2} are owed on {row.Date:O}, and lower the net value.";

        var bundled = rows.Skip(1).Sum(row => row.BundledFees);
        if (bundled != 0)
            yield return $"Bundled fees of {bundled:N2} include trading costs, "
                + "so they are deducted from the gross return too.";
        if (result.Net is not null)
            yield return DescribeLinkedReturn(result);

        yield return $"From {string.Join("; ", rows.GroupBy(row => row.Origin).Select(DescribeOrigin))}.";
    }

    private static string DescribeSubPeriod(SubPeriod period, ReturnPolicy policy)
    {
        var flows = string.Concat(period.Flows.Select(DescribeFlow));
        var returns = period
            .Returns(policy.Method, gross: policy.Fees is not null)
            .Select(value => $"{value:0.0000%}")
            .DefaultIfEmpty("no return");
        return $"{period.From:O} at {period.Opening:N2} to {period.To:O} at {period.Closing:N2}{flows}: "
            + $"{string.Join(" or ", returns)}.";
    }

    private static string DescribeFlow(WeightedFlow flow)
    {
        var fees = flow.Fees == 0 ? "" : $", fees {flow.Fees:N2}";
        return $"; {flow.Date:O} flow {flow.Amount:N2}{fees}, weight {flow.Weight:0.####}";
    }

    private static string DescribeLinkedReturn(TimeWeightedReturn result)
    {
        var accrual = result.Policy.Fees is null ? "" : $" after accruing {result.FeeRate:0.####%} a year";
        var partMonth = result.IsFullMonth ? "" : ". It is not a full month";
        return $"Linked: gross {result.Gross:0.0000%}, net {result.Net:0.0000%}{accrual}{partMonth}.";
    }

    private static string DescribeOrigin(IGrouping<Origin, ValuationRow> rows)
    {
        var file = rows.Key.Submission == 0 ? "the file, " : $"submission {rows.Key.Submission}, ";
        var part = rows.Key.Part is "" ? "" : $"{rows.Key.Part}, ";
        return $"{file}{part}lines {string.Join(", ", rows.Select(row => row.Line))}";
    }
}
