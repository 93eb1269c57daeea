using System.Runtime.CompilerServices;
using Fastenshtein;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

/// <summary>The months that a new mandate has, over all its portfolios.</summary>
/// <param name="Row">The mandate's first row.</param>
internal sealed record TrackRecord(MandateKey Mandate, int Row, HashSet<Month> Months)
{
    private const int FewestMonths = 36;

    public Month Last { get; } = Months.Max();

    public int Unbroken => Enumerable.Range(0, Months.Count).TakeWhile(back => Months.Contains(Last - back)).Count();

    /// <summary>The guide's three years, or the risk window if that is longer.</summary>
    public static int Required(SentFile file) => Math.Max(FewestMonths, file.Methodology.RiskWindowMonths);

    public static IEnumerable<TrackRecord> OfNewMandates(Submission file) =>
        Enumerable
            .Range(0, file.Placement.Mandates.Length)
            .Where(mandate =>
                !file.Background.HistoryUnknown && !file.Background.Sources.Knows(file.Placement.Mandates[mandate])
            )
            .Select(mandate => Of(file, file.ByMandate[mandate]))
            .OfType<TrackRecord>();

    /// <remarks>A month already known under another mandate stays there, and so is no part of this one's record.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TrackRecord? Of(Submission file, ReadOnlySpan<int> rows)
    {
        var (months, first, previous, anyResent) = (
            new HashSet<Month>(),
            int.MaxValue,
            default(Month),
            file.Resent.Count > 0
        );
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

internal sealed class NewMandateMustHaveATrackRecord() : Rule<Submission>("short-track-record", Severity.Error)
{
    public override bool CanBeWaived => true;

    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var required = TrackRecord.Required(file);

        // Rows that could not be placed have their own errors, and may be the missing months.
        return from record in TrackRecord.OfNewMandates(file)
            where
                Enumerable.Range(0, required).Count(back => !record.Months.Contains(record.Last - back))
                > file.Placement.Unplaced
            select new RuleViolation(
                $"{record.Mandate} is a new mandate, so it needs {required} unbroken months up to {record.Last}. "
                    + $"It has {record.Unbroken}: {record.Last - record.Unbroken} is missing. "
                    + (
                        Nearest(file, record.Mandate) is { } known
                            ? $"If you meant {known}, correct the name. Otherwise send"
                            : "Send"
                    )
                    + " its earlier months.",
                record.Row,
                AppendixA.Mandate,
                record.Mandate.Name
            );
    }

    private static MandateKey? Nearest(Submission file, MandateKey mandate)
    {
        var distance = new Levenshtein(mandate.Name.ToUpperInvariant());
        var known = file.History.TakeOns.IsEmpty
            ? file.Placement.Mandates
            : file.History.TakeOns.Select(takeOn => takeOn.Mandate);
        return known
            .Where(other => other != mandate)
            .Select(other => (Mandate: other, Edits: distance.DistanceFrom(other.Name.ToUpperInvariant())))
            .Where(other =>
                !file.History.TakeOns.IsEmpty
                || other.Edits <= 2
                || mandate.Name.Contains(other.Mandate.Name, StringComparison.OrdinalIgnoreCase)
            )
            .OrderBy(other => other.Edits)
            .ThenBy(other => other.Mandate.Currency != mandate.Currency)
            .ThenBy(other => other.Mandate)
            .FirstOrDefault()
            .Mandate;
    }
}

internal sealed class NewMandateShouldHaveFiveYears() : Rule<Submission>("under-five-years", Severity.Warning)
{
    private const int Preferred = 60;

    public override IEnumerable<RuleViolation> Check(Submission file) =>
        from record in TrackRecord.OfNewMandates(file)
        where record.Unbroken >= TrackRecord.Required(file) && record.Unbroken < Preferred
        select new RuleViolation(
            $"{record.Mandate} is a new mandate with {record.Unbroken} unbroken months. Send {Preferred} if you have them.",
            record.Row,
            AppendixA.Mandate,
            record.Mandate.Name
        );
}
