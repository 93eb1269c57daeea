namespace Mpi.Performance;

/// <summary>One portfolio's valuation, cash flow and fees for one day.</summary>
/// <remarks>
/// A null figure was not given. A later row for the same day does not erase a known figure by leaving it blank.
/// </remarks>
internal sealed record ValuationRow(string Portfolio, DateOnly Date, MandateKey Mandate, Origin Origin, int Line)
{
    /// <summary>
    /// The market value at the end of the day, after the day's flow and fees. It includes accrued income and
    /// reclaimable tax.
    /// </summary>
    public double? Value { get; init; }

    /// <summary>The external cash flow. Money paid in is positive.</summary>
    public double? Flow { get; init; }

    /// <summary>Fees paid from the portfolio. A clawback is negative.</summary>
    public double? Fees { get; init; }

    /// <summary>
    /// Fees that include trading costs, and so are not added back even to the gross return (GIPS 2.A.7).
    /// </summary>
    public double? BundledFees { get; init; }

    /// <summary>Fees that are owed at this date and not yet paid. They lower the net value.</summary>
    public double? AccruedFees { get; init; }

    /// <summary>Whether the value is an estimate and not yet final.</summary>
    public bool Estimated { get; init; }

    /// <summary>
    /// The value's level in the fair value hierarchy of GIPS 32.B.6, from 1 (quoted prices) to 5 (unobservable inputs).
    /// </summary>
    public int? Level { get; init; }

    /// <summary>Sorts by portfolio, then by date.</summary>
    public static IComparer<ValuationRow> Order { get; } =
        Comparer<ValuationRow>.Create(
            (left, right) =>
                Names.Comparer.Compare(left.Portfolio, right.Portfolio) is not 0 and var order
                    ? order
                    : left.Date.CompareTo(right.Date)
        );

    /// <summary>
    /// Applies a later row for the same day. The day stays in its original mandate, and keeps its original file and
    /// line unless a figure changes.
    /// </summary>
    public ValuationRow CorrectedBy(ValuationRow sent)
    {
        // Amounts in another currency cannot correct this row, so they are ignored.
        if (sent.Mandate.Currency != Mandate.Currency)
            return this;

        var valueSource = sent.Value is null ? this : sent;
        var corrected = this with
        {
            Value = valueSource.Value,
            AccruedFees = sent.AccruedFees ?? AccruedFees,
            Estimated = valueSource.Estimated,
            Level = valueSource.Level,
            Flow = sent.Flow ?? Flow,
            Fees = sent.Fees ?? Fees,
            BundledFees = sent.BundledFees ?? BundledFees,
        };
        return corrected == this ? this : corrected with { Origin = sent.Origin, Line = sent.Line };
    }
}
