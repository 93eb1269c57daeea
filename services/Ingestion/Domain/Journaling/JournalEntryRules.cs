using System.Text;

namespace Mpi.Ingestion.Domain;

/// <summary>What the journal refuses. An entry can never be removed, so it must make sense when it is made.</summary>
internal static class JournalEntryRules
{
    // Escaped as a folder's name, a code can be three times as long, and file systems allow 255 bytes.
    private const int LongestCode = 80;
    private const int LongestReason = 2000;

    public static string? Fault(Journal journal, JournalCommand proposal, Month now) =>
        ReasonFault(proposal)
        ?? ManagerFault(journal, proposal)
        ?? InputFault(journal, proposal.Input)
        ?? CompositeEntryRules.Fault(
            journal.AccountOf(proposal.Manager)?.Register.Composites ?? new(),
            proposal.Input,
            now
        );

    public static string UnknownManager(string manager) =>
        $"No manager is called {Names.Printable(manager)}. See `mpi manager list`.";

    private static string? ReasonFault(JournalCommand proposal) =>
        proposal switch
        {
            { Reason: { } reason } when reason.Length > LongestReason || reason.Any(char.IsControl) =>
                $"Give the reason as one line of at most {LongestReason:N0} characters.",
            {
                Input: FileSent
                    or ManagerRegistered
                    or StrategyDeclared
                    or FormDeclared
                    or PortfoliosClosed
                    or PortfoliosDrawn
            } => null,
            { Input: ReferenceFiled { Corrections: 0 } or IndicesFiled } => null,
            { Input: ReferenceFiled filed, Reason: null } =>
                $"The file corrects {filed.Corrections:N0} known values. Give the reason.",
            _ => string.IsNullOrWhiteSpace(proposal.Reason)
                ? "A decision is recorded with its reason. Give one."
                : null,
        };

    private static string? ManagerFault(Journal journal, JournalCommand proposal) =>
        (proposal.Input, proposal.Manager) switch
        {
            (
                MethodologyAdopted
                    or DraftRejected
                    or FourEyesSet
                    or RecalculationRequested
                    or ReferenceFiled
                    or IndicesFiled,
                null
            ) => null,
            (MethodologyAdopted or DraftRejected or FourEyesSet, _) =>
                "This decision is about the whole platform. Name no manager.",
            (_, null) => "Name the manager.",
            (ManagerRegistered, var code) when !Names.IsSound(code) || Encoding.UTF8.GetByteCount(code) > LongestCode =>
                $"Give a manager's code of 1 to {LongestCode} bytes, with no control characters and no space at either end.",
            (ManagerRegistered manager, var code) => (journal.AccountOf(code) ?? journal.AccountOf(manager.Name))
                is { } taken
                ? $"{taken.Register.Code} ({taken.Register.Name}) is already registered under that code or name."
                : null,
            (_, var code) => journal.AccountOf(code) is null ? UnknownManager(code) : null,
        };

    private static string? InputFault(Journal journal, JournalPayload input) =>
        input switch
        {
            ManagerRegistered manager => Unsound([manager.Name]),
            StrategyDeclared { MinimumSize: < 0 } => "The minimum size cannot be negative.",
            StrategyDeclared { EligiblePortfolios: < 1 } => "A strategy has at least 1 eligible portfolio.",
            StrategyDeclared { Mandates.IsEmpty: true } => "Name the strategy's mandates.",
            StrategyDeclared strategy => Unsound(strategy.Mandates.Add(strategy.Name)),
            PortfoliosClosed { References.IsEmpty: true } => "Name the portfolios that closed.",
            PortfoliosClosed closure => Unsound(closure.References),
            PortfoliosDrawn { Drawn.IsEmpty: true } => "There is no portfolio to draw from.",
            PortfoliosDrawn draw
                when !draw.Drawn.SequenceEqual(RandomDraw.From(draw.Population, draw.Drawn.Count, draw.Seed)) =>
                "That seed does not draw those portfolios.",
            PortfoliosDrawn draw => Unsound(draw.Population.Add(draw.Seed)),
            MandateDecision decision => Unsound([decision.Mandate.Name]),
            GradeAudited { Mandate: { } mandate } => Unsound([mandate.Name]),
            RowsRetracted { Reference: null, Mandate: null } =>
                "Name the portfolio or the mandate whose rows are to be retracted.",
            RowsRetracted rows when rows.From > rows.To =>
                $"The first month, {rows.From}, is after the last, {rows.To}.",
            RowsRetracted rows => Unsound(new[] { rows.Reference, rows.Mandate?.Name }.OfType<string>()),
            ReferenceFiled filed when filed.Version != (journal.References.Reference(filed.Kind)?.Version ?? 0) + 1 =>
                "Another version was filed at the same time. File this one again.",
            DraftRejected rejected => Unsound([rejected.Draft]),
            MethodologyAdopted version when version.Version != journal.Methodology.Adopted.Count + 2 =>
                $"The next version of the methodology is {journal.Methodology.Adopted.Count + 2}. Preview the change again.",
            MethodologyAdopted version => version.Values.Fault(),
            _ => null,
        };

    public static string? Unsound(IEnumerable<string> names) =>
        names.Where(name => !Names.IsSound(name)).Select(name => Names.Printable(name ?? "")).FirstOrDefault()
            is { } unsound
            ? $"\"{unsound}\" is not a name. Give 1 to {Names.LongestName} characters, with no control character or space at either end."
            : null;
}
