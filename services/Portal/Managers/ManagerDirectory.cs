using MassTransit;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// Reads and changes the managers, their contact details and the collection calendar, by sending requests to Ingestion,
/// which owns that data.
/// </summary>
internal sealed class ManagerDirectory(IBus bus, BlobStore blobs)
{
    private const int PageSize = 200;

    // Contact details hold a password, so they must never be large enough to travel through the blob store.
    private const int MaxContactBytes = 100_000;

    /// <summary>Lists the managers. A manager's users see only their own.</summary>
    public async Task<ManagerList> ManagersAsync(Caller caller, CancellationToken cancellationToken)
    {
        var all = new List<ManagerDetails>();
        for (var skip = 0; all.Count == skip; skip += PageSize)
        {
            var page = await bus.SendRequestAsync<ListManagers, ManagerList>(
                    Role.Ingestion,
                    new(skip, PageSize),
                    cancellationToken
                )
                .OrThrowAsync();
            all.AddRange(page.Managers);
        }

        return new ManagerList([.. all.Where(manager => caller.MaySee(manager.Register.Code))]);
    }

    /// <summary>Lists all of a manager's profiles in its register, including those that are stored by hash.</summary>
    public ManagerDetails WithAllProfiles(ManagerDetails manager)
    {
        var composites = manager.Register.Composites;
        composites = composites with { Profiles = composites.AllProfiles(blobs), ProfileTables = null };
        return manager with { Register = manager.Register with { Composites = composites } };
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
        if (Json.Write(request).Length > MaxContactBytes)
            return Task.FromResult<Result<TResponse>>(
                new Refusal($"Give at most {MaxContactBytes:N0} bytes of details.")
            );

        return bus.SendRequestAsync<TRequest, TResponse>(Role.Ingestion, request, cancellationToken);
    }
}
