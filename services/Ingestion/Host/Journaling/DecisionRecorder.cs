using System.Diagnostics;
using System.Text.Json;
using Marten;
using MassTransit;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Records an operator's decision, after the checks that need more than the journal. It does not matter which client
/// sent the decision.
/// </summary>
internal sealed class DecisionRecorder(JournalWriter journalWriter, IBus bus, BlobStore blobs, Settings settings)
{
    private static readonly TimeSpan CatchUpTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(8);

    /// <inheritdoc cref="JournalWriter.RecordAsync" path="/param"/>
    public async Task<Result<Recorded>> RecordAsync(
        string idempotencyKey,
        JournalCommand command,
        CancellationToken cancellationToken,
        Action<IDocumentSession, Recorded>? storeAlso = null
    )
    {
        if (await journalWriter.FindRecordedAsync(idempotencyKey, cancellationToken) is { } earlier)
            return earlier;

        var refusal = command.Input switch
        {
            FourEyesSet { Required: false } when settings.Optional("MPI_LOCAL") is not "true" => new Refusal(
                "Only a local installation can switch the four-eyes rule off."
            ),
            EntryAbandoned abandoned => await CheckIsUnpublishedAsync(abandoned.Entry, cancellationToken),
            PortfoliosProfiled profiled when profiled.Table is not null => CheckTableIsReadable(profiled),
            _ when DecisionPreconditions.AppliesTo(command.Input) => await CheckPreconditionsAsync(
                command,
                cancellationToken
            ),
            _ => null,
        };
        if (refusal is not null)
            return refusal with { Because = Names.Printable(refusal.Because) };

        if (command.Input is PortfoliosProfiled profiles)
            command = command with { Input = profiles.ForJournal(blobs) };

        return await journalWriter.RecordAsync(idempotencyKey, command, cancellationToken, storeAlso);
    }

    /// <remarks>
    /// If Publication does not answer, the entry may be the reason, so the abandonment goes ahead. Abandoning a published
    /// entry is safe, because it can only lead to a restatement draft.
    /// </remarks>
    private async Task<Refusal?> CheckIsUnpublishedAsync(long entry, CancellationToken cancellationToken) =>
        await ReadResultsAsync(manager: null, cancellationToken) is { Published: { } release }
        && entry > 0
        && entry <= release.Cut
            ? $"Entry {entry} is part of {release.Id}. To undo a published file, use `mpi void`."
            : null;

    private Refusal? CheckTableIsReadable(PortfoliosProfiled profiled)
    {
        try
        {
            return profiled.AllProfiles(blobs).Contains(null!) ? "The table holds a null in place of a profile." : null;
        }
        catch (JsonException e)
        {
            return $"The table is not a JSON array of profiles. {e.Message}";
        }
    }

    /// <summary>Waits for results that include all the manager's entries, and refuses the decision without them.</summary>
    private async Task<Refusal?> CheckPreconditionsAsync(JournalCommand command, CancellationToken cancellationToken)
    {
        var manager = (await journalWriter.ReadAsync(cancellationToken)).FindManager(command.Manager);
        var lastEntry = manager?.Last ?? 0;

        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < CatchUpTimeout)
        {
            if (await ReadResultsAsync(manager?.Register.Code, cancellationToken) is not { } results)
                break;

            if (results.Cut >= lastEntry)
            {
                var now = Month.Of(BusinessDays.LondonDate(settings.Clock.GetUtcNow()));
                return new DecisionPreconditions(manager?.Register, results, blobs).Check(command.Input, now);
            }

            await Task.Delay(100, cancellationToken);
        }

        return Refusal.Unavailable(
            "The decision cannot be checked, because the drafts are behind the journal or Publication does not answer. "
                + "Nothing was recorded. See `mpi status`, and try again."
        );
    }

    private Task<CurrentResults?> ReadResultsAsync(string? manager, CancellationToken cancellationToken) =>
        bus.TryRequestAsync<ReadResults, CurrentResults>(
            Role.Publication,
            new(manager),
            RequestTimeout,
            cancellationToken
        );
}
