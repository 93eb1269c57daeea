using MassTransit;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// Reads and changes the managers, their contact details and the collection calendar, by sending requests to Ingestion,
/// which owns that data.
/// </summary>
internal sealed class ManagerDirectory(IBus bus)
{
    /// <summary>Lists the managers. A manager's users see only their own.</summary>
    public async Task<ManagerList> ManagersAsync(Caller caller, CancellationToken cancellationToken)
    {
        var all = await bus.SendRequestAsync<ListManagers, ManagerList>(Role.Ingestion, new(), cancellationToken)
            .OrThrowAsync();
        return new ManagerList(all.Managers.FindAll(manager => caller.MaySee(manager.Register.Code)));
    }

    /// <summary>
    /// Gets a quarter's deadline and which managers have submitted. A manager's users see only their own.
    /// </summary>
    /// <param name="quarter">Null for the quarter that ended last.</param>
    public async Task<QuarterCollection> CollectionAsync(
        Caller caller,
        Quarter? quarter,
        CancellationToken cancellationToken
    )
    {
        var all = await bus.SendRequestAsync<ReadCollection, QuarterCollection>(
                Role.Ingestion,
                new(quarter),
                cancellationToken
            )
            .OrThrowAsync();
        return all with { Managers = all.Managers.FindAll(delivery => caller.MaySee(delivery.Manager)) };
    }

    public Task<Result<Recorded>> RegisterAsync(Caller by, NewManager manager, CancellationToken cancellationToken) =>
        SendAsOperatorAsync<RegisterManager, Recorded>(
            by,
            new(manager.Code, manager.Manager, manager.Contact, by.Name),
            cancellationToken
        );

    public Task<Result<Done>> ChangeContactAsync(
        Caller by,
        string manager,
        Contact contact,
        CancellationToken cancellationToken
    ) => SendAsOperatorAsync<ChangeContact, Done>(by, new(manager, contact, by.Name), cancellationToken);

    public Task<Result<Done>> OverrideHolidayAsync(Caller by, NewHoliday day, CancellationToken cancellationToken) =>
        SendAsOperatorAsync<OverrideHoliday, Done>(
            by,
            new(day.Day, day.Holiday, by.Name, day.Reason),
            cancellationToken
        );

    private Task<Result<TResponse>> SendAsOperatorAsync<TRequest, TResponse>(
        Caller by,
        TRequest request,
        CancellationToken cancellationToken
    )
        where TRequest : class, IRequest<TResponse>
        where TResponse : class
    {
        by.RequireRole(AccessRole.Operator);
        return bus.SendRequestAsync<TRequest, TResponse>(Role.Ingestion, request, cancellationToken);
    }
}
