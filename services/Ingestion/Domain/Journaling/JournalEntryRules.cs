using System.Text;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>
/// The rules that a command must pass before it is recorded. An entry can never be removed from the journal, so it must
/// be valid when it is made.
/// </summary>
internal static class JournalEntryRules
{
    // A manager's code is also a folder name. Escaping can make it three times as long, and file systems allow 255
    // bytes.
    private const int MaxCodeBytes = 80;
    private const int MaxReasonLength = 2000;

    /// <summary>Returns the reason why the command cannot be recorded, or null if it can.</summary>
    public static Refusal? Check(Journal journal, JournalCommand command, Month now, BlobStore blobs) =>
        CheckReason(command)
        ?? CheckManager(journal, command)
        ?? CheckPayload(journal, command)
        ?? CorrespondenceRules.Check(journal, command)
        ?? CompositeEntryRules.Check(
            journal.FindManager(command.Manager)?.Register.Composites ?? new(),
            command.Input,
            now,
            blobs
        );

    public static string UnknownManager(string manager) =>
        $"No manager is called {Names.Printable(manager)}. See `mpi manager list`.";

    public static Refusal? CheckReason(JournalCommand command) =>
        command switch
        {
            { Reason: { } reason } when reason.Length > MaxReasonLength || reason.Any(char.IsControl) =>
                $"Give the reason as one line of at most {MaxReasonLength:N0} characters.",
            {
                Input: FileSent
                    or ManagerRegistered
                    or StrategyDeclared
                    or FormDeclared
                    or PortfoliosClosed
                    or PortfoliosDrawn
                    or Correspondence
            } => null,
            { Input: ReferenceFiled { Corrections: 0 } or IndicesFiled } => null,
            { Input: ReferenceFiled filed, Reason: null } =>
                $"The file corrects {filed.Corrections:N0} known values. Give the reason.",
            _ => string.IsNullOrWhiteSpace(command.Reason) ? "A decision is recorded with its reason. Give one." : null,
        };

    private static Refusal? CheckManager(Journal journal, JournalCommand command) =>
        (command.Input, command.Manager) switch
        {
            (
                MethodologyAdopted
                    or DraftRejected
                    or FourEyesSet
                    or RecalculationRequested
                    or ReferenceFiled
                    or IndicesFiled
                    or MessageDiscarded
                    or CheckAccepted
                    or FrozenMonthsReopened,
                null
            ) => null,
            (
                MethodologyAdopted
                    or DraftRejected
                    or FourEyesSet
                    or MessageDiscarded
                    or CheckAccepted
                    or FrozenMonthsReopened,
                _
            ) => "This decision is about the whole platform. Name no manager.",
            (_, null) => "Name the manager.",
            (ManagerRegistered, var code)
                when !Names.IsValid(code) || Encoding.UTF8.GetByteCount(code) > MaxCodeBytes =>
                $"Give a manager's code of 1 to {MaxCodeBytes} bytes, with no control characters and no space at either end.",
            (ManagerRegistered manager, var code) => (journal.FindManager(code) ?? journal.FindManager(manager.Name))
                is { } existing
                ? $"{existing.Register.Code} ({existing.Register.Name}) is already registered under that code or name."
                : null,
            (_, var code) => journal.FindManager(code) is null ? UnknownManager(code) : null,
        };

    private static Refusal? CheckPayload(Journal journal, JournalCommand command) =>
        command.Input switch
        {
            ManagerRegistered manager => CheckNames([manager.Name]),
            StrategyDeclared { MinimumSize: < 0 } => "The minimum size cannot be negative.",
            StrategyDeclared { EligiblePortfolios: < 1 } => "A strategy has at least 1 eligible portfolio.",
            StrategyDeclared { Mandates.IsEmpty: true } => "Name the strategy's mandates.",
            StrategyDeclared strategy => CheckNames(strategy.Mandates.Add(strategy.Name)),
            PortfoliosClosed { References.IsEmpty: true } => "Name the portfolios that closed.",
            PortfoliosClosed closure => CheckNames(closure.References),
            PortfoliosDrawn { Drawn.IsEmpty: true } => "There is no portfolio to draw from.",
            PortfoliosDrawn draw
                when !draw.Drawn.SequenceEqual(RandomDraw.From(draw.Population, draw.Drawn.Count, draw.Seed)) =>
                "That seed does not draw those portfolios.",
            PortfoliosDrawn draw => CheckNames(draw.Population.Add(draw.Seed)),
            MandateRenamed rename => RenameRules.CheckNames(journal.FindManager(command.Manager)!.Register, rename),
            MandateDecision decision => CheckNames([decision.Mandate.Name]),
            GradeAudited { Mandate: { } mandate } => CheckNames([mandate.Name]),
            RowsRetracted { Reference: null, Mandate: null } =>
                "Name the portfolio or the mandate whose rows are to be retracted.",
            RowsRetracted rows when rows.From > rows.To =>
                $"The first month, {rows.From}, is after the last, {rows.To}.",
            RowsRetracted rows => CheckNames(new[] { rows.Reference, rows.Mandate?.Name }.OfType<string>()),
            ReferenceFiled filed when filed.Version != (journal.References.Reference(filed.Kind)?.Version ?? 0) + 1 =>
                "Another version was filed at the same time. File this one again.",
            CheckAccepted accepted => CheckNames([accepted.Check]),
            DraftRejected rejected => CheckNames([rejected.Draft]),
            MethodologyAdopted version when version.Version != journal.Methodology.NextVersion =>
                $"The next version of the methodology is {journal.Methodology.NextVersion}. Preview the change again.",
            MethodologyAdopted version => version.Values.Check(),
            _ => null,
        };

    /// <summary>Returns an error message for the first invalid name, or null if all are valid.</summary>
    public static Refusal? CheckNames(IEnumerable<string> names)
    {
        var invalid = names
            .Where(name => !Names.IsValid(name))
            .Select(name => Names.Printable(name ?? ""))
            .FirstOrDefault();
        return invalid is null
            ? null
            : $"\"{invalid}\" is not a name. Give 1 to {Names.MaxLength} characters, with no control character or space at either end.";
    }
}
