using Fastenshtein;

namespace Mpi.Validation.Domain;

/// <summary>A new mandate must have enough consecutive months for its risk to be measured.</summary>
internal sealed class NewMandateMustHaveATrackRecord() : Rule<ReturnsFile>("short-track-record", Severity.Error)
{
    public override bool CanBeWaived => true;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var required = TrackRecord.Required(file);

        // Rows that could not be placed have their own errors, and may be the missing months.
        return from record in TrackRecord.OfNewMandates(file)
            let missingMonths = Enumerable.Range(0, required).Count(back => !record.Months.Contains(record.Last - back))
            where missingMonths > file.Keys.UnplacedRowCount
            select Describe(file, record, required);
    }

    private static RuleViolation Describe(ReturnsFile file, TrackRecord record, int required)
    {
        var advice = MostSimilarMandate(file, record.Mandate) is { } similar
            ? $"If you meant {similar}, correct the name. Otherwise send"
            : "Send";
        return new RuleViolation(
            $"{record.Mandate} is a new mandate, so it needs {required} consecutive months of returns up to "
                + $"{record.Last}. It has {record.Unbroken}, because {record.Last - record.Unbroken} is missing. "
                + $"{advice} its earlier months."
                + TrackRecord.AdviceIfRenamed(file, record.Mandate),
            record.Row,
            ReturnColumns.Mandate,
            record.Mandate.Name
        );
    }

    /// <summary>
    /// The known mandate with the most similar name, in case this one is misspelt. In a manager's first file, the
    /// candidates are the file's other mandates, and only a close match is suggested.
    /// </summary>
    private static MandateKey? MostSimilarMandate(ReturnsFile file, MandateKey mandate)
    {
        var distance = new Levenshtein(mandate.Name.ToUpperInvariant());
        var known = file.History.TakeOns.IsEmpty
            ? file.Keys.Mandates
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

internal sealed class NewMandateShouldHaveFiveYears() : Rule<ReturnsFile>("under-five-years", Severity.Warning)
{
    private const int PreferredMonths = 60;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        from record in TrackRecord.OfNewMandates(file)
        where record.Unbroken >= TrackRecord.Required(file) && record.Unbroken < PreferredMonths
        select new RuleViolation(
            $"{record.Mandate} is a new mandate with {record.Unbroken} consecutive months of returns. "
                + $"Send {PreferredMonths} months if you have them.",
            record.Row,
            ReturnColumns.Mandate,
            record.Mandate.Name
        );
}
