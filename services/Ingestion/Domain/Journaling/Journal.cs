using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>What the journal remembers about one manager.</summary>
/// <param name="Last">The number of the manager's latest entry.</param>
internal sealed record ManagerJournalState(ManagerRegister Register, long Last);

/// <summary>
/// The state of the journal, which is the append-only, hash-chained list of every file and decision. It holds the
/// latest entry's number and hash, and as much of the past as is needed to check the next entry.
/// </summary>
internal sealed record Journal
{
    public long Head { get; init; }
    public string HeadHash { get; init; } = "";

    /// <summary>The number of the latest entry that belongs to no manager.</summary>
    public long LastPlatformEntry { get; init; }

    /// <summary>The registered managers, in order of registration.</summary>
    public ImmutableList<ManagerJournalState> Accounts { get; init; } = [];
    public MethodologySchedule Methodology { get; init; } = MethodologySchedule.Original;

    /// <summary>The reference data, which a new manager starts with.</summary>
    public CompositeRegister References { get; init; } = new();

    public ImmutableList<Abandonment> Abandonments { get; init; } = [];

    /// <summary>The queries to managers, by number.</summary>
    public ImmutableSortedDictionary<long, QueryState> Queries { get; init; } =
        ImmutableSortedDictionary<long, QueryState>.Empty;

    /// <summary>Finds a manager by its code or its name.</summary>
    public ManagerJournalState? FindManager(string? manager) =>
        manager is null ? null : Accounts.Find(state => state.Register.HasCodeOrName(manager));

    /// <summary>Checks a command and returns the entries that record it, which must be committed together.</summary>
    public Result<ImmutableList<JournalEntry>> Decide(JournalCommand command, DateTimeOffset now, BlobStore blobs)
    {
        if (JournalEntryRules.Check(this, command, Month.Of(BusinessDays.LondonDate(now)), blobs) is { } refusal)
            return refusal;

        return CreateEntries(command, FanOut(command), now);
    }

    /// <summary>Numbers and hashes one entry for each payload, with the command's author and reason.</summary>
    public ImmutableList<JournalEntry> CreateEntries(
        JournalCommand command,
        IEnumerable<(string? Manager, JournalPayload Input)> payloads,
        DateTimeOffset now
    )
    {
        var journal = this;
        var entries = ImmutableList.CreateBuilder<JournalEntry>();
        foreach (var (manager, input) in payloads)
        {
            var entry = new JournalEntry
            {
                Number = journal.Head + 1,
                Manager = manager,
                Previous = manager is null ? journal.LastPlatformEntry : journal.FindManager(manager)?.Last ?? 0,
                At = now.ToUniversalTime(),
                By = command.By,
                Reason = command.Reason,
                Input = input,
                Engine = Engine.Version,
            }.WithChainedHash(journal.HeadHash);

            entries.Add(entry);
            journal = journal.Evolve(entry);
        }
        return entries.ToImmutable();
    }

    /// <summary>Returns the state after an entry has been recorded.</summary>
    public Journal Evolve(JournalEntry entry)
    {
        var next = this with
        {
            Head = entry.Number,
            HeadHash = entry.Hash,
            Abandonments = Abandonment.Of(entry) is { } abandonment ? Abandonments.Add(abandonment) : Abandonments,
            Queries = entry.Input switch
            {
                QueryRaised => Queries.SetItem(entry.Number, new QueryState(entry.Manager!)),
                QueryClosed closure => Queries.SetItem(closure.Query, new QueryState(entry.Manager!, IsClosed: true)),
                _ => Queries,
            },
        };
        if (entry.Manager is null)
        {
            return next with
            {
                LastPlatformEntry = entry.Number,
                Methodology = Methodology.After(entry.Input),
                References = References.After(entry.Input),
            };
        }

        var index = Accounts.FindIndex(state => state.Register.Code == entry.Manager);
        var register = index < 0 ? new ManagerRegister() : Accounts[index].Register;
        var updated = new ManagerJournalState(register.After(entry), entry.Number);
        return next with { Accounts = index < 0 ? Accounts.Add(updated) : Accounts.SetItem(index, updated) };
    }

    /// <summary>
    /// Lists the entries that a command needs. Each manager's entries are processed as a separate sequence, so a
    /// platform-wide input, such as a price file, creates one entry per manager.
    /// </summary>
    private IEnumerable<(string? Manager, JournalPayload Input)> FanOut(JournalCommand command)
    {
        var registers = Accounts.Select(state => state.Register);
        switch (command.Input)
        {
            case ManagerRegistered:
                // A new manager catches up with the methodology versions and reference data recorded so far.
                var catchUp = Methodology.Adopted.Prepend(command.Input).Concat(References.References);
                return catchUp.Select(input => (command.Manager, input));

            case IndicesFiled indices:
                // Only managers that use an index as a benchmark, and have neither this release nor a later one.
                return registers
                    .Where(register =>
                        register.Composites.UsesIndices && !(register.Composites.Indices?.Sequence >= indices.Sequence)
                    )
                    .Select(register => ((string?)register.Code, command.Input));

            case MethodologyAdopted
            or RecalculationRequested
            or ReferenceFiled when command.Manager is null:
                // The platform's own entry, which has no manager, comes first.
                var managers = registers.Select(string? (register) => register.Code).Prepend(null);
                return managers.Select(manager => (manager, command.Input));

            default:
                return [(FindManager(command.Manager)?.Register.Code, command.Input)];
        }
    }
}
