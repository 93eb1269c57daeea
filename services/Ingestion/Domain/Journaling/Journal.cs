using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <param name="Last">The number of the manager's latest entry.</param>
internal sealed record ManagerJournalState(ManagerRegister Register, long Last);

/// <summary>The head of the journal, and as much of its past as is needed to judge the next entry.</summary>
internal sealed record Journal
{
    public long Head { get; init; }
    public string HeadHash { get; init; } = "";
    public long LastPlatformEntry { get; init; }
    public ImmutableList<ManagerJournalState> Accounts { get; init; } = [];
    public MethodologySchedule Methodology { get; init; } = MethodologySchedule.Original;

    /// <summary>The reference data, which a new manager starts with.</summary>
    public CompositeRegister References { get; init; } = new();

    public ManagerJournalState? AccountOf(string? manager) =>
        manager is null ? null : Accounts.Find(account => account.Register.IsCalled(manager));

    /// <summary>The entries that record a proposal. They are committed together.</summary>
    public Result<ImmutableList<JournalEntry>> Decide(JournalCommand proposal, DateTimeOffset now)
    {
        if (JournalEntryRules.Fault(this, proposal, Month.Of(BusinessDays.DayOf(now))) is { } fault)
            return new Refusal(fault);

        var journal = this;
        var entries = ImmutableList.CreateBuilder<JournalEntry>();
        foreach (var (manager, input) in Spread(proposal))
        {
            entries.Add(
                new JournalEntry
                {
                    Number = journal.Head + 1,
                    Manager = manager,
                    Previous = manager is null ? journal.LastPlatformEntry : journal.AccountOf(manager)?.Last ?? 0,
                    At = now.ToUniversalTime(),
                    By = proposal.By,
                    Reason = proposal.Reason,
                    Input = input,
                    Engine = Engine.Version,
                }.SealedAfter(journal.HeadHash)
            );
            journal = journal.After(entries[^1]);
        }
        return entries.ToImmutable();
    }

    public Journal After(JournalEntry entry)
    {
        var next = this with { Head = entry.Number, HeadHash = entry.Hash };
        if (entry.Manager is null)
        {
            var (methodology, references) = (Methodology.After(entry.Input), References.After(entry.Input));
            return next with { LastPlatformEntry = entry.Number, Methodology = methodology, References = references };
        }

        var index = Accounts.FindIndex(account => account.Register.Code == entry.Manager);
        var updated = new ManagerJournalState(
            (index < 0 ? new ManagerRegister() : Accounts[index].Register).After(entry),
            entry.Number
        );
        return next with { Accounts = index < 0 ? Accounts.Add(updated) : Accounts.SetItem(index, updated) };
    }

    /// <summary>Each manager is processed in an order of its own, so what concerns them all is entered once for each.</summary>
    private IEnumerable<(string? Manager, JournalPayload Input)> Spread(JournalCommand proposal) =>
        proposal.Input switch
        {
            ManagerRegistered => Methodology
                .Adopted.Prepend(proposal.Input)
                .Concat(References.References)
                .Select(input => (proposal.Manager, input)),
            IndicesFiled indices => from register in Accounts.Select(account => account.Register)
            where register.Composites.UsesIndices && !(register.Composites.Indices?.Sequence >= indices.Sequence)
            select ((string?)register.Code, proposal.Input),
            MethodologyAdopted or RecalculationRequested or ReferenceFiled when proposal.Manager is null => Accounts
                .Select(string? (account) => account.Register.Code)
                .Prepend(null)
                .Select(manager => (manager, proposal.Input)),
            _ => [(AccountOf(proposal.Manager)?.Register.Code, proposal.Input)],
        };
}
