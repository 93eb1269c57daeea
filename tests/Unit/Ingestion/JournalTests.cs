using Mpi.History;
using Mpi.Ingestion.Domain;

namespace Mpi.UnitTests;

public sealed class JournalTests
{
    private static readonly MandateExcluded Exclusion = new(Growth, Q("2025Q1"));

    private static readonly Dictionary<string, JournalCommand> Inadmissible = new()
    {
        ["recorded with its reason"] = By(Exclusion) with { Reason = " " },
        ["reason as one line"] = By(Exclusion) with { Reason = "one\ntwo" },
        ["No manager is called Zed"] = By(Exclusion, "Zed"),
        ["Name the manager"] = By(Exclusion, null),
        ["Name no manager"] = By(new FourEyesSet(false)),
        ["A1 (Acme) is already registered"] = By(new ManagerRegistered("Another", Grade.A), "acme"),
        ["B1 (Birch) is already registered"] = By(new ManagerRegistered("b1", Grade.A), "C1"),
        ["1 to 80 bytes"] = By(new ManagerRegistered("Cedar", Grade.A), new string('é', 41)),
        ["is not a name"] = By(new MandateExcluded(new MandateKey(" Growth", Currency.GBP), Q("2025Q1"))),
        ["cannot be negative"] = By(new StrategyDeclared("Core", Currency.GBP, ["Growth"]) { MinimumSize = -1 }),
        ["at least 1 eligible"] = By(new StrategyDeclared("Core", Currency.GBP, ["Growth"]) { EligiblePortfolios = 0 }),
        ["strategy's mandates"] = By(new StrategyDeclared("Core", Currency.GBP, [])),
        ["portfolios that closed"] = By(new PortfoliosClosed([], M("2025-01"))),
        ["does not draw those"] = By(new PortfoliosDrawn(DrawPurpose.Audit, "seed", ["P1", "P2"], ["P3"])),
        ["portfolio or the mandate"] = By(new RowsRetracted(M("2025-01"), M("2025-01"))),
        ["is after the last"] = By(new RowsRetracted(M("2025-02"), M("2025-01"), "P1")),
        ["next version of the methodology is 2"] = By(new MethodologyAdopted(3, Q("2025Q1"), new()), null),
        ["at least 3 managers"] = Version(new() { MinimumManagers = 2 }),
        ["volatility limits must rise"] = Version(new() { LowVolatilityUnder = 0.08 }),
        ["drawdown limits must rise"] = Version(new() { MediumDrawdownUpTo = double.NaN }),
        ["from 12 to 120 months"] = Version(new() { RiskWindowMonths = 11 }),
        ["from 1 to 28"] = Version(new() { DeadlineDay = 29 }),
    };

    private Journal journal = new();

    public JournalTests()
    {
        Record(By(new ManagerRegistered("Acme", Grade.A), "A1"));
        Record(By(new ManagerRegistered("Birch", Grade.A), "B1"));
    }

    public static TheoryData<string> Refusals => [.. Inadmissible.Keys];

    [Theory]
    [MemberData(nameof(Refusals))]
    public void An_entry_that_makes_no_sense_is_refused_with_the_reason(string reason) =>
        Assert.Contains(reason, journal.Decide(Inadmissible[reason], default).Refusal);

    [Fact]
    public void An_entry_is_under_its_managers_code_and_names_that_managers_last() =>
        Assert.Equal([(3, "A1", 1)], Record(By(Exclusion, "ACME")));

    [Fact]
    public void A_methodology_version_has_a_place_in_every_managers_order_including_later_ones()
    {
        Assert.Equal([(3, null, 0), (4, "A1", 1), (5, "B1", 2)], Record(Version(new())));
        Assert.Equal([(6, "C1", 0), (7, "C1", 6)], Record(By(new ManagerRegistered("Cedar", Grade.A), "C1")));
    }

    [Fact]
    public void An_entrys_hash_covers_the_journal_before_it() =>
        Assert.NotEqual(
            journal.Decide(By(Exclusion), default).Value![0].Hash,
            (journal with { HeadHash = "another" }).Decide(By(Exclusion), default).Value![0].Hash
        );

    private static JournalCommand By(JournalPayload input, string? manager = "A1") =>
        new(manager, input, "olga", "For a test");

    private static JournalCommand Version(Methodology values) =>
        By(new MethodologyAdopted(2, Q("2025Q1"), values), null);

    private List<(long, string?, long)> Record(JournalCommand proposal)
    {
        var entries = journal.Decide(proposal, default).Value!;
        journal = entries.Aggregate(journal, (before, entry) => before.After(entry));
        return [.. entries.Select(entry => (entry.Number, entry.Manager, entry.Previous))];
    }
}
