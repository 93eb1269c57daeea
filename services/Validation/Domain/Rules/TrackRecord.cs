using System.Runtime.CompilerServices;

namespace Mpi.Validation.Domain;

/// <summary>The months for which a new mandate has a return in any of its portfolios.</summary>
/// <param name="Row">The mandate's first row.</param>
internal sealed record TrackRecord(MandateKey Mandate, int Row, HashSet<Month> Months)
{
    private const int MinMonths = 36;

    public Month Last { get; } = Months.Max();

    /// <summary>The number of consecutive months that end with <see cref="Last"/>.</summary>
    public int Unbroken => Enumerable.Range(0, Months.Count).TakeWhile(back => Months.Contains(Last - back)).Count();

    /// <summary>
    /// The months that a new mandate needs: the submission guide's 36, or the risk window if that is longer.
    /// </summary>
    public static int Required(SubmittedFile file) => Math.Max(MinMonths, file.Methodology.RiskWindowMonths);

    /// <returns>A sentence with a leading space, or nothing if the manager has no mandate in the same currency.</returns>
    public static string AdviceIfRenamed(SubmittedFile file, MandateKey mandate) =>
        file.KnownMandates.Any(known => known.Currency == mandate.Currency)
            ? " If it is an existing mandate under a new name, ask the operator to rename that mandate, and then send the file again."
            : "";

    public static IEnumerable<TrackRecord> OfNewMandates(ReturnsFile file) =>
        Enumerable
            .Range(0, file.Keys.Mandates.Length)
            .Where(mandate => file.Context.IsNew(file.Keys.Mandates[mandate]))
            .Select(mandate => Of(file, file.ByMandate[mandate]))
            .OfType<TrackRecord>();

    /// <remarks>A month that is already stored under another mandate stays there, so it does not count here.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TrackRecord? Of(ReturnsFile file, ReadOnlySpan<int> rows)
    {
        var months = new HashSet<Month>();
        var first = int.MaxValue;
        var previous = default(Month);
        var anyResent = file.Resent.Count > 0;
        foreach (var row in rows)
        {
            if (anyResent && file.Earlier(row) is not null)
                continue;
            if (file.MonthOf(row) != previous)
                months.Add(previous = file.MonthOf(row));
            first = Math.Min(first, row);
        }

        return months.Count == 0 ? null : new TrackRecord(file.MandateOf(first), first, months);
    }
}
