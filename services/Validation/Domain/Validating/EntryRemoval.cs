using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file's validation result that a later entry replaced.</summary>
/// <param name="By">The number of that later entry.</param>
internal sealed record ReplacedResult(long By, FileValidationResult Result);

/// <summary>
/// Takes an abandoned entry out of a manager's history. It goes back to the state before that entry, and validates the
/// later entries again.
/// </summary>
/// <remarks>
/// The outcome is the same whether this stage applied the abandoned entry or passed over it. A replay can therefore
/// reproduce it without knowing where the entry failed. Earlier files are not read again.
/// </remarks>
internal sealed class EntryRemoval(ValidationState state, BlobStore blobs)
{
    /// <param name="abandonment">An entry whose payload is <see cref="EntryAbandoned"/>.</param>
    public EntryValidated Decide(JournalEntry abandonment, ImmutableList<FileValidationResult> recordedResults)
    {
        var abandoned = ((EntryAbandoned)abandonment.Input).Entry;
        var firstAffected = FirstAffectedEntry(abandoned);

        var rebuilt = StateBefore(firstAffected, abandonment);
        foreach (var entry in state.Entries)
        {
            if (entry.Number >= firstAffected && entry.Number != abandoned && entry.Input is not EntryAbandoned)
                rebuilt = rebuilt.Evolve(rebuilt.Apply(entry, blobs, recordedResults));
        }

        var results = rebuilt
            .Verdicts.Values.Where(result => result.Submission >= firstAffected || HasChanged(result))
            .ToImmutableList();
        if (state.Entries.Find(entry => entry.Number == abandoned) is { Input: FileSent } file)
            results = results.Add(Validator.Abandon(file, abandonment.Reason, blobs));

        var validated = rebuilt.Apply(abandonment, blobs, recordedResults);
        return validated with { Result = validated.Result with { Verdicts = results } };
    }

    private bool HasChanged(FileValidationResult result) =>
        Json.Hash(result) != Json.Hash(state.Verdicts[result.Submission]);

    /// <summary>
    /// The abandoned entry, unless it was still covered by an earlier abandonment. The results of covered entries are
    /// provisional, so the work then starts from that earlier abandoned entry.
    /// </summary>
    private long FirstAffectedEntry(long abandoned)
    {
        var first = abandoned;
        foreach (var entry in state.Entries.Reverse())
        {
            if (entry.Input is EntryAbandoned earlier && entry.Number >= first)
                first = Math.Min(first, earlier.Entry);
        }

        return first;
    }

    private ValidationState StateBefore(long entryNumber, JournalEntry abandonment)
    {
        var earlier = new ValidationState
        {
            Entries = state.Entries.FindAll(entry => entry.Number < entryNumber),
            Verdicts = state
                .Verdicts.Values.Where(result => result.Submission < entryNumber)
                .ToImmutableSortedDictionary(result => result.Submission, ResultAtThatTime),
        };

        // An abandonment rebuilds the context from the stored results, without reading any file.
        return earlier with
        {
            Background = earlier.Apply(abandonment, blobs, []).Background,
        };

        FileValidationResult ResultAtThatTime(FileValidationResult current) =>
            state.Replaced.Find(old => old.By >= entryNumber && old.Result.Submission == current.Submission)?.Result
            ?? current;
    }
}
