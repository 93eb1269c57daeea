namespace Mpi.Performance;

/// <summary>One portfolio's day. What is null was not given, which a later row for the day therefore does not erase.</summary>
internal sealed record ValuationRow(string Portfolio, DateOnly Date, MandateKey Mandate, Origin Origin, int Line)
{
    /// <summary>At the end of the day, after its flow and fees, with accrued income and reclaimable tax.</summary>
    public double? Value { get; init; }

    /// <summary>Money in is positive.</summary>
    public double? Flow { get; init; }

    /// <summary>Paid from the portfolio. A clawback is negative.</summary>
    public double? Fees { get; init; }

    /// <summary>Fees that include trading costs, and so are not added back even to the gross return (GIPS 2.A.7).</summary>
    public double? BundledFees { get; init; }

    /// <summary>Fees that are owed at this date and not yet paid. They lower the net value.</summary>
    public double? AccruedFees { get; init; }

    public bool Estimated { get; init; }

    /// <summary>Its place in the fair value hierarchy of GIPS 32.B.6, from 1 (quoted prices) to 5 (unobservable inputs).</summary>
    public int? Level { get; init; }

    public static IComparer<ValuationRow> Order { get; } =
        Comparer<ValuationRow>.Create(
            (left, right) =>
                Names.Comparer.Compare(left.Portfolio, right.Portfolio) is not 0 and var order
                    ? order
                    : left.Date.CompareTo(right.Date)
        );

    /// <summary>A known day stays in its mandate, and keeps its origin until a figure changes.</summary>
    public ValuationRow CorrectedBy(ValuationRow sent)
    {
        // Money in another currency is no correction of this.
        if (sent.Mandate.Currency != Mandate.Currency)
            return this;

        var valued = sent.Value is null ? this : sent;
        var corrected = this with
        {
            Value = valued.Value,
            AccruedFees = sent.AccruedFees ?? AccruedFees,
            Estimated = valued.Estimated,
            Level = valued.Level,
            Flow = sent.Flow ?? Flow,
            Fees = sent.Fees ?? Fees,
            BundledFees = sent.BundledFees ?? BundledFees,
        };
        return corrected == this ? this : corrected with { Origin = sent.Origin, Line = sent.Line };
    }
}
