using MassTransit;
using Mpi.Hosting;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Lists the messages that the services have set aside, and lets an operator retry or discard them.</summary>
/// <remarks>
/// An entry that a stage cannot process waits in that stage's inbox. Any other failed message waits on the broker.
/// </remarks>
internal sealed class FailureService(ErrorQueues errorQueues, ReadModelQueries readModels, BlobStore blobs, IBus bus)
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private static readonly Role[] Stages =
    [
        Role.Validation,
        Role.Returns,
        Role.Composites,
        Role.Risk,
        Role.Publication,
    ];

    public async Task<List<FailedMessage>> ListAsync(Caller caller, CancellationToken token)
    {
        caller.RequireStaff();
        var onBroker = await errorQueues.ListAsync(token);
        var backlogs = await Task.WhenAll(
            Stages.Select(stage => bus.TryRequestAsync<ReportStatus, Backlog>(stage, new(), RequestTimeout, token))
        );

        var failures = onBroker.ConvertAll(message => message.Failure);
        foreach (var (stage, backlog) in Stages.Zip(backlogs))
        {
            if (backlog is null)
                failures.Add(
                    new FailedMessage(
                        Topology.NameOf(stage),
                        stage,
                        FailureKind.Failed,
                        "The service does not answer, so its failed entries cannot be listed."
                    )
                );

            foreach (var failure in backlog?.FailedEntries ?? [])
                failures.Add(await WithDamagedFileAsync(failure, token));
        }

        return [.. failures.OrderBy(failure => failure.Entry ?? long.MaxValue).ThenBy(failure => failure.Id)];
    }

    /// <summary>Tries failed messages again, and counts them.</summary>
    /// <param name="id">One failure's id, or null for all.</param>
    public async Task<Result<Done>> RetryAsync(Caller by, string? id, CancellationToken token)
    {
        by.RequireRole(AccessRole.Operator);
        var count = await errorQueues.RetryAsync(id, token);
        var answers = await Task.WhenAll(
            Stages.Select(stage => bus.TryRequestAsync<RetryFailedEntries, Done>(stage, new(id), RequestTimeout, token))
        );
        count += answers.Sum(answer => answer?.Count ?? 0);
        return id is not null && count == 0 ? NoSuchFailure(id) : new Done(count);
    }

    /// <summary>Removes a message that no service can use, after keeping its body and recording that in the journal.</summary>
    public async Task<Result<Recorded>> DiscardAsync(Caller by, string id, string? reason, CancellationToken token)
    {
        by.RequireRole(AccessRole.Operator);
        if (
            (await errorQueues.ListAsync(token)).Find(message => message.Failure.Id == id)
            is not { Failure.Kind: not FailureKind.Failed } found
        )
        {
            return (await ListAsync(by, token)).Exists(failure => failure.Id == id)
                ? new Refusal(
                    "The message can be read, and discarding it would lose work. Retry it, or abandon its entry."
                )
                : NoSuchFailure(id);
        }

        var discarded = new MessageDiscarded(
            Topology.NameOf(found.Failure.Stage),
            blobs.Put(found.Body),
            found.Failure.Error
        );
        var command = new JournalCommand(Manager: null, discarded, by.Name, reason);
        var recorded = await bus.SendRequestAsync<RecordInput, Recorded>(Role.Ingestion, new(command), token);
        if (recorded.Value is not null)
            await errorQueues.RemoveAsync(id, token);

        return recorded;
    }

    private static Refusal NoSuchFailure(string id) =>
        Refusal.NotFound($"There is no failed message {id}. See `mpi failures`.");

    /// <summary>Names the file that is damaged, which may be an earlier one that the failed entry needs.</summary>
    private async Task<FailedMessage> WithDamagedFileAsync(FailedMessage failure, CancellationToken token)
    {
        if (failure is not { DamagedContent: { } hash, Manager: { } manager })
            return failure;

        var records = await readModels.ManagerEntriesAsync(manager, token);
        var owner = records.Find(record => record.Entry.Input.Attachments().Contains(hash))?.Entry;
        return FailedMessageReader.About(owner, failure).File is { } file
            ? failure with
            {
                File = file,
                Error =
                    $"The stored copy of {file} (entry {owner!.Number}) is damaged. Repair it with `mpi repair FILE`.",
            }
            : failure;
    }
}
