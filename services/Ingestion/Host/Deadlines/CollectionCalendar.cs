using Marten;
using Mpi.Ingestion.Domain;
using Mpi.Performance;

namespace Mpi.Ingestion.Host;

/// <summary>An operator's decision that a day is, or is not, a holiday.</summary>
/// <param name="Id">The day, as 2025-04-21.</param>
internal sealed record HolidayOverride(string Id, bool Holiday, string By, DateTimeOffset At, string Reason);

/// <summary>Works out each quarter's deadline and which managers have met it.</summary>
internal sealed class CollectionCalendar(IDocumentStore store, JournalWriter journalWriter, TimeProvider clock)
{
    public DateOnly Today => BusinessDays.LondonDate(clock.GetUtcNow());

    /// <summary>Works out a manager's delivery status for a quarter from all its submissions, oldest first.</summary>
    public static ManagerDelivery DeliveryOf(string manager, List<FiledSubmission> files, Quarter quarter)
    {
        files = files.FindAll(file => file.Source is Source.Reported or Source.Valuations);
        var accepted = files.FindAll(file => file.Outcome == Outcome.Accepted);
        if (accepted.Count > 0 && accepted[0].Quarter > quarter)
            return new ManagerDelivery(manager, Delivered.NotTakenOn, Late: false);
        if (accepted.Find(file => file.Quarter >= quarter) is { } sent)
        {
            var late = sent.Late || sent.Quarter > quarter;
            return new ManagerDelivery(manager, Delivered.Accepted, late, sent.Id, sent.At);
        }

        var attempt = files.FindLast(file =>
            file.Outcome is null or Outcome.Refused && IntendedQuarter(file) >= quarter
        );
        if (attempt is null)
            return new ManagerDelivery(
                manager,
                accepted.Count == 0 ? Delivered.NotTakenOn : Delivered.Missing,
                Late: false
            );

        var status = attempt.Outcome is null ? Delivered.Checking : Delivered.Refused;
        return new ManagerDelivery(manager, status, Late: false, attempt.Id, attempt.At);
    }

    public async Task<BusinessDays> BusinessDaysAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var overrides = await session.Query<HolidayOverride>().ToListAsync(cancellationToken);
        return new BusinessDays(overrides.ToDictionary(day => DateOnly.Parse(day.Id), day => day.Holiday));
    }

    /// <summary>Returns a quarter's deadline and every manager's delivery status.</summary>
    /// <param name="quarter">Null for the quarter that ended most recently.</param>
    public async Task<QuarterCollection> CollectionAsync(Quarter? quarter, CancellationToken cancellationToken)
    {
        var journal = await journalWriter.ReadAsync(cancellationToken);
        var businessDays = await BusinessDaysAsync(cancellationToken);
        var deadline = businessDays.DeadlineFor(quarter ?? Month.Of(Today).Quarter - 1, journal.Methodology);

        await using var session = store.QuerySession();
        var files = await session.Query<FiledSubmission>().OrderBy(file => file.Id).ToListAsync(cancellationToken);
        var filesByManager = files.ToLookup(file => file.Manager);

        var managers = journal.Accounts.Select(state => state.Register.Code).Order(Names.Comparer);
        return new QuarterCollection(
            deadline,
            [.. managers.Select(manager => DeliveryToday(manager, [.. filesByManager[manager]], deadline))]
        );
    }

    /// <summary>A file that could not be read has no quarter, so it counts for the one that had just ended.</summary>
    private static Quarter IntendedQuarter(FiledSubmission file) =>
        file.Quarter ?? Month.Of(BusinessDays.LondonDate(file.At)).Quarter - 1;

    /// <summary>
    /// Also marks a manager as late if it has been taken on and still owes a file after the deadline.
    /// </summary>
    private ManagerDelivery DeliveryToday(string manager, List<FiledSubmission> files, Deadline deadline)
    {
        var delivery = DeliveryOf(manager, files, deadline.Quarter);
        var owesFile =
            delivery.Status is Delivered.Missing or Delivered.Refused
            && files.Exists(file => file is { Outcome: Outcome.Accepted, Quarter: not null });

        return delivery with
        {
            Late = delivery.Late || (owesFile && Today > deadline.Day),
        };
    }
}
