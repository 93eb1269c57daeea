using MassTransit;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>The managers, their contacts and the calendar, which ingestion keeps.</summary>
internal sealed class ManagerDirectory(IBus bus)
{
    /// <summary>A manager's people see only their own.</summary>
    public async Task<ManagerList> ManagersAsync(Caller caller, CancellationToken cancellationToken)
    {
        var all = await bus.AskAsync<ListManagers, ManagerList>(Role.Ingestion, new(), cancellationToken)
            .OrRefusedAsync();
        return new ManagerList(all.Managers.FindAll(manager => caller.MaySee(manager.Register.Code)));
    }

    /// <summary>The deadline, and who has delivered. A manager's people see only their own.</summary>
    /// <param name="quarter">Null for the quarter that ended last.</param>
    public async Task<QuarterCollection> CollectionAsync(
        Caller caller,
        Quarter? quarter,
        CancellationToken cancellationToken
    )
    {
        var all = await bus.AskAsync<ReadCollection, QuarterCollection>(Role.Ingestion, new(quarter), cancellationToken)
            .OrRefusedAsync();
        return all with { Managers = all.Managers.FindAll(delivery => caller.MaySee(delivery.Manager)) };
    }

    public Task<Result<Recorded>> RegisterAsync(Caller by, NewManager manager, CancellationToken cancellationToken) =>
        ChangeAsync<RegisterManager, Recorded>(
            by,
            new(manager.Code, manager.Manager, manager.Contact, by.Name),
            cancellationToken
        );

    public Task<Result<Done>> ChangeContactAsync(
        Caller by,
        string manager,
        Contact contact,
        CancellationToken cancellationToken
    ) => ChangeAsync<ChangeContact, Done>(by, new(manager, contact, by.Name), cancellationToken);

    public Task<Result<Done>> OverrideHolidayAsync(Caller by, NewHoliday day, CancellationToken cancellationToken) =>
        ChangeAsync<OverrideHoliday, Done>(by, new(day.Day, day.Holiday, by.Name, day.Reason), cancellationToken);

    private Task<Result<TAnswer>> ChangeAsync<TRequest, TAnswer>(
        Caller by,
        TRequest request,
        CancellationToken cancellationToken
    )
        where TRequest : class, IRequest<TAnswer>
        where TAnswer : class
    {
        by.MustBe(AccessRole.Operator);
        return bus.AskAsync<TRequest, TAnswer>(Role.Ingestion, request, cancellationToken);
    }
}
