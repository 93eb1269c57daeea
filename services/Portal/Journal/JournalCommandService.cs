using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Takes decisions and files for the journal, from those who may give them.</summary>
/// <remarks>Like the other classes that take a <see cref="Caller"/>, it throws <see cref="ProblemException"/> at one who may not.</remarks>
internal sealed class JournalCommandService(
    ReadModelQueries records,
    JournalReader journal,
    Settings settings,
    BlobStore blobs,
    IBus bus
)
{
    public async Task<Result<Recorded>> DecideAsync(
        Caller by,
        NewDecision decision,
        CancellationToken cancellationToken
    )
    {
        by.MustBe(
            decision.Input switch
            {
                PortfoliosClosed => [AccessRole.Operator, AccessRole.Manager],
                DraftRejected => [AccessRole.Operator, AccessRole.Approver],
                _ => [AccessRole.Operator],
            }
        );
        var manager = await journal.ScopeAsync(by, decision.Manager, cancellationToken);
        if (decision.Input is FourEyesSet { Required: false } && settings.Optional("MPI_LOCAL") is not "true")
            return new Refusal("Only a local installation can switch the four-eyes rule off.");

        // An entry can never be removed, so what it names must be there.
        foreach (var hash in decision.Input.Attachments())
            blobs.Get(Names.Printable(hash));

        var known = manager is null ? [] : await records.OfManagerAsync(manager, cancellationToken);
        var sense = new DecisionPreconditions(
            known,
            await records.ReleasesAsync(cancellationToken),
            await records.BoardAsync(cancellationToken),
            blobs
        );
        return sense.Fault(decision.Input, Month.Of(BusinessDays.DayOf(settings.Clock.GetUtcNow()))) is { } fault
            ? new Refusal(Names.Printable(fault))
            : await bus.AskAsync<RecordInput, Recorded>(
                Role.Ingestion,
                new(new JournalCommand(manager, decision.Input, by.Name, decision.Reason)),
                cancellationToken
            );
    }

    /// <param name="manager">A manager's own people need not name it.</param>
    /// <param name="sha256">What the sender says that the file's hash is.</param>
    public async Task<Result<Recorded>> UploadAsync(
        Caller by,
        string? manager,
        string name,
        Stream content,
        string? sha256,
        CancellationToken cancellationToken
    )
    {
        by.MustBe(AccessRole.Operator, AccessRole.Manager);
        if (await journal.ScopeAsync(by, manager, cancellationToken) is not { } sender)
            return new Refusal("Name the manager.");

        var file = await StoreAsync(name, content, cancellationToken);
        return await bus.AskAsync<AcceptUpload, Recorded>(
            Role.Ingestion,
            new(sender, name, file.Hash, by.Name, sha256),
            cancellationToken
        );
    }

    public async Task<Result<Recorded>> FileReferenceAsync(
        Caller by,
        ReferenceQuery query,
        Stream content,
        CancellationToken cancellationToken
    )
    {
        var file = await KeepAsync(by, query.Name, content, cancellationToken);
        return await bus.AskAsync<FileReference, Recorded>(
            Role.Ingestion,
            query.ToRequest(file, by.Name),
            cancellationToken
        );
    }

    /// <summary>Stores a document, for a decision to name.</summary>
    public Task<Document> KeepAsync(Caller by, string name, Stream content, CancellationToken cancellationToken)
    {
        by.MustBe(AccessRole.Operator);
        return StoreAsync(name, content, cancellationToken);
    }

    private async Task<Document> StoreAsync(string name, Stream content, CancellationToken cancellationToken)
    {
        using var whole = new MemoryStream();
        await content.CopyToAsync(whole, cancellationToken);
        return new Document(Names.Printable(name), blobs.Put(whole.ToArray()));
    }
}
