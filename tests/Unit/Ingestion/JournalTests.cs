using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class JournalTests
{
    private static readonly MandateExcluded Exclusion = new(Growth, Q("2025Q1"));

    // Each key is part of the refusal that its command must get.
    private static readonly Dictionary<string, JournalCommand> InvalidCommands = new()
    {
        ["recorded with its reason"] = Command(Exclusion) with { Reason = " " },
        ["reason as one line"] = Command(Exclusion) with { Reason = "one\ntwo" },
        ["No manager is called Zed"] = Command(Exclusion, "Zed"),
        ["Name the manager"] = Command(Exclusion, null),
        ["Name no manager"] = Command(new FourEyesSet(false)),
        ["A1 (Acme) is already registered"] = Command(new ManagerRegistered("Another", Grade.A), "acme"),
        ["B1 (Birch) is already registered"] = Command(new ManagerRegistered("b1", Grade.A), "C1"),
        ["1 to 80 bytes"] = Command(new ManagerRegistered("Cedar", Grade.A), new string('é', 41)),
        ["is not a name"] = Command(new MandateExcluded(new MandateKey(" Growth", Currency.GBP), Q("2025Q1"))),
        ["cannot be negative"] = Command(new StrategyDeclared("Core", Currency.GBP, ["Growth"]) { MinimumSize = -1 }),
        ["at least 1 eligible"] = Command(
            new StrategyDeclared("Core", Currency.GBP, ["Growth"]) { EligiblePortfolios = 0 }
        ),
        ["strategy's mandates"] = Command(new StrategyDeclared("Core", Currency.GBP, [])),
        ["portfolios that closed"] = Command(new PortfoliosClosed([], M("2025-01"))),
        ["does not draw those"] = Command(new PortfoliosDrawn(DrawPurpose.Audit, "seed", ["P1", "P2"], ["P3"])),
        ["portfolio or the mandate"] = Command(new RowsRetracted(M("2025-01"), M("2025-01"))),
        ["is after the last"] = Command(new RowsRetracted(M("2025-02"), M("2025-01"), "P1")),
        ["next version of the methodology is 2"] = Command(new MethodologyAdopted(3, Q("2025Q1"), new()), null),
        ["at least 3 managers"] = AdoptMethodology(new() { MinimumManagers = 2 }),
        ["volatility limits must rise"] = AdoptMethodology(new() { LowVolatilityUnder = 0.08 }),
        ["drawdown limits must rise"] = AdoptMethodology(new() { MediumDrawdownUpTo = double.NaN }),
        ["from 12 to 120 months"] = AdoptMethodology(new() { RiskWindowMonths = 11 }),
        ["from 1 to 28"] = AdoptMethodology(new() { DeadlineDay = 29 }),
    };

    private Journal journal = new();

    public JournalTests()
    {
        Record(Command(new ManagerRegistered("Acme", Grade.A), "A1"));
        Record(Command(new ManagerRegistered("Birch", Grade.A), "B1"));
    }

    public static TheoryData<string> Refusals => [.. InvalidCommands.Keys];

    [Theory]
    [MemberData(nameof(Refusals))]
    public void An_invalid_command_is_refused_with_the_reason(string reason) =>
        Assert.Contains(reason, journal.Decide(InvalidCommands[reason], default, new InMemoryBlobStore()).Refusal);

    [Fact]
    public void An_entry_uses_its_managers_code_and_links_to_that_managers_previous_entry() =>
        Assert.Equal([(3, "A1", 1)], Record(Command(Exclusion, "ACME")));

    [Fact]
    public void A_methodology_version_is_recorded_for_every_manager_including_those_registered_later()
    {
        Assert.Equal([(3, null, 0), (4, "A1", 1), (5, "B1", 2)], Record(AdoptMethodology(new())));
        Assert.Equal([(6, "C1", 0), (7, "C1", 6)], Record(Command(new ManagerRegistered("Cedar", Grade.A), "C1")));
    }

    [Fact]
    public void An_entrys_hash_covers_the_journal_before_it() =>
        Assert.NotEqual(
            journal.Decide(Command(Exclusion), default, new InMemoryBlobStore()).Value![0].Hash,
            (journal with { HeadHash = "another" })
                .Decide(Command(Exclusion), default, new InMemoryBlobStore())
                .Value![0]
                .Hash
        );

    private static JournalCommand Command(JournalPayload input, string? manager = "A1") =>
        new(manager, input, "olga", "For a test");

    private static JournalCommand AdoptMethodology(Methodology values) =>
        Command(new MethodologyAdopted(2, Q("2025Q1"), values), null);

    private List<(long Number, string? Manager, long Previous)> Record(JournalCommand command)
    {
        var entries = journal.Decide(command, default, new InMemoryBlobStore()).Value!;
        journal = entries.Aggregate(journal, (before, entry) => before.Evolve(entry));
        return [.. entries.Select(entry => (entry.Number, entry.Manager, entry.Previous))];
    }
}
