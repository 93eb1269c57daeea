using Mpi.History;

namespace Mpi.Ingestion.Domain;

/// <summary>Checks a command to abandon an entry, and creates the entries that record it.</summary>
/// <param name="entries">The whole journal, in order.</param>
internal sealed class AbandonmentRules(Journal journal, IReadOnlyList<JournalEntry> entries)
{
    private const int MaxDescriptionLength = 200;

    private readonly HashSet<long> alreadyAbandoned = [.. journal.Abandonments.Select(known => known.Entry)];

    /// <param name="command">A command whose payload is <see cref="EntryAbandoned"/>.</param>
    public Result<ImmutableList<JournalEntry>> Decide(JournalCommand command, DateTimeOffset now)
    {
        var number = ((EntryAbandoned)command.Input).Entry;
        if ((JournalEntryRules.CheckReason(command) ?? CheckEntry(number)) is { } refusal)
            return refusal;

        var payloads = WithItsCopies(entries[(int)number - 1])
            .Select(entry => (entry.Manager, (JournalPayload)PayloadFor(entry)));
        return journal.CreateEntries(command, payloads, now);
    }

    private Refusal? CheckEntry(long number)
    {
        if (number < 1 || number > entries.Count)
            return $"There is no entry {number}. See `mpi history`.";

        if (alreadyAbandoned.Contains(number))
            return $"Entry {number} has been abandoned already. See `mpi failures`.";

        if (LaterRenameOf(entries[(int)number - 1]) is { } later)
            return $"Entry {later.Number} renamed the same mandate again. Abandon that entry first.";

        return
            entries[(int)number - 1].Input
                is ManagerRegistered
                    or FourEyesSet
                    or DraftRejected
                    or CheckAccepted
                    or FrozenMonthsReopened
                    or Correspondence
                    or EntryAbandoned
            ? $"Entry {number} cannot be abandoned, because it holds nothing to calculate. "
                + "Its failure comes from an earlier entry or from damaged content. See `mpi failures`."
            : null;
    }

    /// <summary>The next rename of the mandate that an entry renamed. It would be left naming no mandate.</summary>
    private JournalEntry? LaterRenameOf(JournalEntry target) =>
        target.Input is MandateRenamed rename
            ? entries
                .Skip((int)target.Number)
                .Where(entry => entry.Manager == target.Manager && !alreadyAbandoned.Contains(entry.Number))
                .FirstOrDefault(entry => entry.Input is MandateRenamed next && next.Mandate == rename.NewKey)
            : null;

    /// <summary>
    /// A methodology version applies to every manager or to none, so all its entries are abandoned together. So are
    /// those of a reference file, if the platform's own entry is the one that is named.
    /// </summary>
    private IEnumerable<JournalEntry> WithItsCopies(JournalEntry target)
    {
        var remaining = entries.Where(entry => !alreadyAbandoned.Contains(entry.Number));
        return target switch
        {
            { Input: MethodologyAdopted adopted } => remaining.Where(entry =>
                entry.Input is MethodologyAdopted copy && copy.Version == adopted.Version
            ),
            { Input: ReferenceFiled filed, Manager: null } => remaining.Where(entry =>
                entry.Input is ReferenceFiled copy && (copy.Kind, copy.Version) == (filed.Kind, filed.Version)
            ),
            _ => [target],
        };
    }

    private EntryAbandoned PayloadFor(JournalEntry target)
    {
        var register = new ManagerRegister();
        foreach (var entry in entries.Where(entry => entry.Manager == target.Manager && entry.Number != target.Number))
        {
            if (entry.Input is not EntryAbandoned && !alreadyAbandoned.Contains(entry.Number))
                register = register.After(entry);
        }

        var changesRegister = !ReferenceEquals(register.After(target), register);
        return new EntryAbandoned(target.Number)
        {
            What = string.Concat(target.Input.Describe().EnumerateRunes().Take(MaxDescriptionLength)),
            Register = changesRegister ? register : null,
        };
    }
}
