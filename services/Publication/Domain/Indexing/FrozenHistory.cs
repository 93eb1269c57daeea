using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>The published months that are too old to be restated without an operator's decision.</summary>
/// <param name="Through">The last frozen month.</param>
internal sealed record FrozenHistory(Figures Published, Month Through)
{
    /// <param name="reopenedFrom">The first quarter that an operator has reopened since the release, if any.</param>
    /// <returns>Null if the methodology freezes nothing.</returns>
    public static FrozenHistory? Of(
        Release? release,
        MethodologySchedule schedule,
        Quarter? reopenedFrom,
        BlobStore blobs
    )
    {
        // Late changes arrive while the next quarter is collected, so that quarter's methodology applies to them.
        if (release is null || schedule.In(release.Id.Quarter + 1).FreezeQuarters is not { } openQuarters)
            return null;

        var lastFrozen = release.Id.Quarter - openQuarters;
        if (reopenedFrom <= lastFrozen)
            lastFrozen = reopenedFrom.Value - 1;

        return new FrozenHistory(blobs.Load(release.Figures), lastFrozen.LastMonth);
    }

    public IEnumerable<IndexMonth> MonthsOf(Currency currency, RiskCategory category) =>
        Published
            .Indices.Single(index => index.Currency == currency && index.Category == category)
            .Months.Where(month => Month.Of(month.Month) <= Through);
}
