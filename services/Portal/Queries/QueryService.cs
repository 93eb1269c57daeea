using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// Reads the queries to managers, and sends queries, replies, closures and reminders to Ingestion, which records and
/// emails them. It throws <see cref="ProblemException"/> if the caller lacks permission.
/// </summary>
/// <remarks>Each method that sends takes the HTTP request, because the email links back to the portal.</remarks>
internal sealed class QueryService(
    JournalReader journal,
    ReadModelQueries readModels,
    BlobStore blobs,
    IBus bus,
    Settings settings
)
{
    /// <summary>Approvers may query too, because a query is part of reviewing a draft and changes no figure.</summary>
    private static readonly AccessRole[] QueryingRoles = [AccessRole.Operator, AccessRole.Approver];

    /// <summary>Whether the caller may raise queries, and reply to and close any of them.</summary>
    public static bool MayRaise(Caller caller) => QueryingRoles.Any(caller.HasRole);

    /// <summary>The open queries that the caller may see, oldest first, each with its manager, submission and check.</summary>
    public async Task<List<QueryDetails>> OpenAsync(Caller caller, CancellationToken cancellationToken) =>
        (await ReadAsync(caller, cancellationToken)).Open();

    /// <param name="manager">A manager's code or name, or null for every manager that the caller may see.</param>
    public async Task<Result<List<QueryDetails>>> ListAsync(
        Caller caller,
        string? manager,
        bool includeClosed,
        CancellationToken cancellationToken
    )
    {
        var conversations = await ReadAsync(caller, cancellationToken);
        var queries = includeClosed ? conversations.All() : conversations.Open();
        if (await journal.ResolveManagerAsync(caller, manager, cancellationToken) is not { } named)
            return queries;

        if (await readModels.ManagerEntriesAsync(named, cancellationToken) is not [var registration, ..])
            return Refusal.NotFound($"No manager is called {named}. See `mpi manager list`.");

        return queries.FindAll(query => query.Manager == registration.Entry.Manager);
    }

    /// <remarks>Another manager's query gets the same answer as one that does not exist.</remarks>
    public async Task<Result<QueryDetails>> FindAsync(
        Caller caller,
        long number,
        CancellationToken cancellationToken
    ) =>
        (await ReadAsync(caller, cancellationToken)).All().Find(query => query.Number == number) is { } found
            ? found
            : Refusal.NotFound($"There is no query {number}. See `mpi query list`.");

    /// <summary>The open check with this id on any current draft, or null if there is none.</summary>
    public async Task<DraftCheck?> FindOpenCheckAsync(Caller caller, string id, CancellationToken cancellationToken)
    {
        caller.RequireStaff();
        var drafts = (await readModels.PendingDraftsAsync(cancellationToken)).Drafts;
        return drafts.SelectMany(draft => draft.OpenChecks(blobs)).FirstOrDefault(check => check.Id == id);
    }

    /// <summary>The email that <see cref="RaiseAsync"/> would send, and its recipients. Nothing is recorded.</summary>
    public async Task<Result<EmailPreview>> PreviewAsync(
        Caller by,
        NewQuery query,
        HttpRequest request,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(QueryingRoles);
        if (await CheckIsOwnCheckAsync(by, query, cancellationToken) is { } refusal)
            return refusal;

        return await bus.SendRequestAsync<PreviewCorrespondence, EmailPreview>(
            Role.Ingestion,
            new(new JournalCommand(query.Manager, PayloadOf(query), by.Name), PortalAddress(by, request)),
            cancellationToken
        );
    }

    public async Task<Result<Recorded>> RaiseAsync(
        Caller by,
        NewQuery query,
        HttpRequest request,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(QueryingRoles);
        if (await CheckIsOwnCheckAsync(by, query, cancellationToken) is { } refusal)
            return refusal;

        return await SendAsync(by, query.Manager, PayloadOf(query), request, cancellationToken);
    }

    /// <remarks>A manager's reply carries its own code, so Ingestion refuses it if the query is another's.</remarks>
    public async Task<Result<Recorded>> ReplyAsync(
        Caller by,
        long query,
        string text,
        HttpRequest request,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole([.. QueryingRoles, AccessRole.Manager]);
        var manager = await journal.ResolveManagerAsync(by, manager: null, cancellationToken);
        var reply = new QueryReplied(query, Normalise(text), FromManager: !by.IsStaff);
        return await SendAsync(by, manager, reply, request, cancellationToken);
    }

    public Task<Result<Recorded>> CloseAsync(
        Caller by,
        long query,
        string text,
        HttpRequest request,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(QueryingRoles);
        return SendAsync(by, manager: null, new QueryClosed(query, Normalise(text)), request, cancellationToken);
    }

    public Task<Result<Recorded>> RemindAsync(
        Caller by,
        NewReminder reminder,
        HttpRequest request,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(AccessRole.Operator);
        return SendAsync(by, reminder.Manager, new ReminderIssued(reminder.Quarter), request, cancellationToken);
    }

    private static QueryRaised PayloadOf(NewQuery query) =>
        new(Normalise(query.Text))
        {
            Submission = query.Submission,
            Mandate = query.Mandate,
            Month = query.Month,
            Check = query.Check,
        };

    /// <summary>A browser ends each line of a text box with CR LF.</summary>
    private static string Normalise(string text) => text.ReplaceLineEndings("\n").Trim();

    private async Task<Conversations> ReadAsync(Caller caller, CancellationToken cancellationToken) =>
        new(await journal.EntriesAsync(caller, after: 0, long.MaxValue, int.MaxValue, cancellationToken));

    /// <summary>Stops a check on one manager's figures from being put to another by mistake.</summary>
    private async Task<Refusal?> CheckIsOwnCheckAsync(Caller by, NewQuery query, CancellationToken cancellationToken)
    {
        if (
            query.Check is null
            || await FindOpenCheckAsync(by, query.Check, cancellationToken) is not { Manager: { } owner }
        )
            return null;

        var entries = await readModels.ManagerEntriesAsync(query.Manager, cancellationToken);
        return entries is [var registration, ..] && registration.Entry.Manager != owner
            ? $"The check {query.Check} is about {owner}, so it cannot be put to {registration.Entry.Manager}."
            : null;
    }

    private Task<Result<Recorded>> SendAsync(
        Caller by,
        string? manager,
        Correspondence message,
        HttpRequest request,
        CancellationToken cancellationToken
    ) =>
        bus.SendRequestAsync<SendCorrespondence, Recorded>(
            Role.Ingestion,
            new(new JournalCommand(manager, message, by.Name), PortalAddress(by, request)),
            cancellationToken
        );

    /// <summary>
    /// The address to which an email links. Without MPI_PUBLIC_URL it comes from the request's Host header, which a
    /// manager must not be able to put into the operator's mail. A manager's reply then has no link.
    /// </summary>
    private string? PortalAddress(Caller by, HttpRequest request) =>
        by.IsStaff || settings.Optional("MPI_PUBLIC_URL") is not null ? $"{request.Scheme}://{request.Host}" : null;
}
