using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>
/// Prepares the public statement of how a release was made. It is derived from the journal, so every release has one.
/// See docs/methodology.md, "The statement with each release".
/// </summary>
/// <param name="previous">The release before it, if any.</param>
internal sealed class ReleaseStatements(Release release, Release? previous, BlobStore blobs)
{
    private const int SharePlaces = 2;

    /// <param name="journal">The entries that the release includes.</param>
    /// <param name="constituents">The mandates as they were after the last of those entries.</param>
    public ReleaseStatement Prepare(
        IReadOnlyList<JournalEntry> journal,
        List<IndexConstituent> constituents,
        MethodologySchedule schedule
    ) =>
        new()
        {
            Release = release.Id,
            MethodologyVersion = release.MethodologyVersion,
            Sufficiency = release.Sufficiency,
            FourEyes = release.FourEyes,
            Indices = [.. Contributors(constituents, schedule.In(release.Id.Quarter))],
            Judgements = [.. Judgements(journal)],
            Checks = release.Checks,
            RestatementReason = release.RestatementReason,
        };

    /// <summary>Whether a release includes the entry, and reaches the quarter from which the entry applies.</summary>
    private static bool Uses(Release? release, JournalEntry entry) =>
        entry.Number <= release?.Cut && DecisionAuthor.Of(entry)?.Affects(release.Id.Quarter) != false;

    /// <returns>Null if the entry involves no judgement by the administrator.</returns>
    private static string? KindOfJudgement(JournalEntry entry) =>
        entry.Input switch
        {
            MandateExcluded => "Mandates excluded for a quarter",
            MandateReinstated => "Exclusions lifted",
            MandateMoved => "Mandates moved to another risk category",
            CategoryDeclared => "Declared risk categories accepted",
            GradeAudited => "Data quality grades set",
            SubmissionVoided => "Files voided",
            RowsRetracted => "Retractions of rows",
            UnitConfirmed or UnitRecorded => "Units of returns settled",
            WarningsAcknowledged => "Files whose warnings were acknowledged",
            FrozenMonthsReopened => "Reopenings of frozen months",
            EntryAbandoned => "Journal entries abandoned",

            // A methodology version is copied to each manager. Only the platform-wide entry is counted.
            MethodologyAdopted when entry.Manager is null => "Methodology versions adopted",
            _ => null,
        };

    private IEnumerable<JudgementCount> Judgements(IReadOnlyList<JournalEntry> journal)
    {
        var abandoned = journal.Select(entry => (entry.Input as EntryAbandoned)?.Entry).ToHashSet();
        var firstUsedHere = journal.Where(entry =>
            Uses(release, entry) && !Uses(previous, entry) && !abandoned.Contains(entry.Number)
        );
        return firstUsedHere
            .Select(KindOfJudgement)
            .OfType<string>()
            .CountBy(kind => kind)
            .Select(count => new JudgementCount(count.Key, count.Value))
            .OrderBy(count => count.Kind, StringComparer.Ordinal);
    }

    private IEnumerable<IndexStatement> Contributors(List<IndexConstituent> constituents, Methodology methodology)
    {
        var month = release.Id.Quarter.LastMonth;
        var members = constituents.In(candidate => candidate == month);
        foreach (var index in blobs.Load(release.Figures).Indices)
        {
            if (index.Months.FirstOrDefault(figure => figure.Month == month.LastDay) is not { } published)
                continue;

            var managers = members[new(index.Currency, index.Category, month)]
                .Select(member => member.Manager)
                .ToList();
            var weights = IndexWeights.ByManager(managers, methodology);
            var isAsPublished = managers.Count == published.Mandates && weights.Count == published.Managers;
            double? largestShare = isAsPublished
                ? Math.Round(weights.Values.Max(), SharePlaces, MidpointRounding.AwayFromZero)
                : null;
            yield return new IndexStatement(
                index.Currency,
                index.Category,
                published.Managers,
                published.Mandates,
                largestShare
            );
        }
    }
}
