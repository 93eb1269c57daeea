using Marten;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;

namespace Mpi.Ingestion.Host;

/// <param name="Id">The day, as 2025-04-21.</param>
internal sealed record HolidayOverride(string Id, bool Holiday, string By, DateTimeOffset At, string Reason);

/// <summary>Deadlines, and who has met them.</summary>
internal sealed class CollectionCalendar(IDocumentStore store, JournalWriter registrar, TimeProvider clock)
{
    public DateOnly Today => BusinessDays.DayOf(clock.GetUtcNow());

    /// <summary>Where a manager stands with a quarter, given all its submissions in order.</summary>
    public static ManagerDelivery DeliveryOf(string manager, List<FiledSubmission> files, Quarter quarter)
    {
        files = files.FindAll(file => file.Source is Source.Reported or Source.Valuations);
        var accepted = files.FindAll(file => file.Outcome == Outcome.Accepted);
        if (accepted.Count > 0 && accepted[0].Quarter > quarter)
            return new ManagerDelivery(manager, Delivered.NotTakenOn, Late: false);
        if (accepted.Find(file => file.Quarter >= quarter) is { } sent)
            return new ManagerDelivery(
                manager,
                Delivered.Accepted,
                sent.Late || sent.Quarter > quarter,
                sent.Id,
                sent.At
            );

        // A file that could not be read has no quarter of its own, and is taken to be for the one that had just ended.
        var attempt = files.FindLast(file =>
            file.Outcome is null or Outcome.Refused
            && (file.Quarter ?? Month.Of(BusinessDays.DayOf(file.At)).Quarter - 1) >= quarter
        );
        return attempt is null
            ? new ManagerDelivery(manager, accepted.Count == 0 ? Delivered.NotTakenOn : Delivered.Missing, Late: false)
            : new ManagerDelivery(
                manager,
                attempt.Outcome is null ? Delivered.Checking : Delivered.Refused,
                Late: false,
                attempt.Id,
                attempt.At
            );
    }

    public async Task<BusinessDays> BusinessDaysAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var overrides = await session.Query<HolidayOverride>().ToListAsync(cancellationToken);
        return new BusinessDays(overrides.ToDictionary(day => DateOnly.Parse(day.Id), day => day.Holiday));
    }

    public async Task<QuarterCollection> CollectionAsync(Quarter? asked, CancellationToken cancellationToken)
    {
        var journal = await registrar.ReadAsync(cancellationToken);
        var deadline = (await BusinessDaysAsync(cancellationToken)).DeadlineFor(
            asked ?? Month.Of(Today).Quarter - 1,
            journal.Methodology
        );
        await using var session = store.QuerySession();
        var files = (
            await session.Query<FiledSubmission>().OrderBy(file => file.Id).ToListAsync(cancellationToken)
        ).ToLookup(file => file.Manager);
        return new QuarterCollection(
            deadline,
            [
                .. from manager in journal.Accounts.Select(account => account.Register.Code).Order(Names.Comparer)
                let delivery = DeliveryOf(manager, [.. files[manager]], deadline.Quarter)
                let owed = delivery.Status is Delivered.Missing or Delivered.Refused
                    && files[manager].Any(file => file is { Outcome: Outcome.Accepted, Quarter: not null })
                select delivery with
                {
                    Late = delivery.Late || (owed && Today > deadline.Day),
                },
            ]
        );
    }
}
