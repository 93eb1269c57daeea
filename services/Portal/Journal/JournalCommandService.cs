using MassTransit;
using Mpi.Hosting;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Checks the caller's permissions, then sends decisions and files to Ingestion to be journalled.</summary>
/// <remarks>
/// Like the other classes that take a <see cref="Caller"/>, it throws <see cref="ProblemException"/> if the caller
/// lacks permission.
/// </remarks>
internal sealed class JournalCommandService(JournalReader journal, BlobStore blobs, IBus bus)
{
    public async Task<Result<Recorded>> RecordDecisionAsync(
        Caller by,
        NewDecision decision,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(RolesAllowedToRecord(decision.Input));
        var manager = await journal.ResolveManagerAsync(by, decision.Manager, cancellationToken);
        if (decision.Input is MessageDiscarded)
            return new Refusal("A message is discarded through its own route. See `mpi failures`.");

        // A journal entry can never be removed, so check that its attachments exist. This throws if one does not.
        foreach (var hash in decision.Input.Attachments())
            await blobs.OpenStream(Names.Printable(hash)).DisposeAsync();

        var command = new JournalCommand(manager, decision.Input, by.Name, decision.Reason);
        return await bus.SendRequestAsync<RecordInput, Recorded>(Role.Ingestion, new(command), cancellationToken);
    }

    /// <summary>Stores a manager's file and asks Ingestion to record it as a submission.</summary>
    /// <param name="manager">The manager's code or name. A manager's own users may omit it.</param>
    /// <param name="sha256">The file's checksum according to the sender, if they gave one.</param>
    public async Task<Result<Recorded>> UploadAsync(
        Caller by,
        string? manager,
        string name,
        Stream content,
        string? sha256,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(AccessRole.Operator, AccessRole.Manager);
        if (await journal.ResolveManagerAsync(by, manager, cancellationToken) is not { } sender)
            return new Refusal("Name the manager.");

        var file = await StoreAsync(name, content, cancellationToken);
        return await bus.SendRequestAsync<AcceptUpload, Recorded>(
            Role.Ingestion,
            new(sender, name, file.Hash, by.Name, sha256),
            cancellationToken
        );
    }

    /// <summary>Stores a file of reference data, such as prices, and asks Ingestion to record it.</summary>
    public async Task<Result<Recorded>> FileReferenceAsync(
        Caller by,
        ReferenceQuery query,
        Stream content,
        CancellationToken cancellationToken
    )
    {
        var file = await StoreDocumentAsync(by, query.Name, content, cancellationToken);
        return await bus.SendRequestAsync<FileReference, Recorded>(
            Role.Ingestion,
            query.ToRequest(file, by.Name),
            cancellationToken
        );
    }

    /// <summary>Stores a document, so that a later decision can refer to it by hash.</summary>
    public Task<Document> StoreDocumentAsync(
        Caller by,
        string name,
        Stream content,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(AccessRole.Operator);
        return StoreAsync(name, content, cancellationToken);
    }

    public static AccessRole[] RolesAllowedToRecord(JournalPayload decision) =>
        decision switch
        {
            PortfoliosClosed => [AccessRole.Operator, AccessRole.Manager],
            DraftRejected or CheckAccepted => [AccessRole.Operator, AccessRole.Approver],
            _ => [AccessRole.Operator],
        };

    private async Task<Document> StoreAsync(string name, Stream content, CancellationToken cancellationToken)
    {
        await using var writer = blobs.CreateWriter();
        await content.CopyToAsync(writer, cancellationToken);
        return new Document(Names.Printable(name), writer.Complete());
    }
}
