using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Portal.Pages;

/// <summary>A page whose forms propose entries of the journal. The <see cref="JournalCommandService"/> says who may, and whether they make sense.</summary>
internal abstract class DecisionPage : PortalPage
{
    private const string Recorded = "recorded";

    public bool Operates => Caller.Is(AccessRole.Operator);

    public async Task OnGetAsync()
    {
        if (
            Number(Recorded) is { } number
            && await Service<JournalReader>().EntriesAsync(Caller, number - 1, number, 1, Aborted) is [var record]
        )
        {
            Confirmation =
                $"Recorded as entry {number}: {record.Entry.Input.Describe()}."
                + record switch
                {
                    { Contribution: null } => " It has not reached the drafts yet.",
                    { Restates: true } => " It changes published figures, so a restatement waits for approval.",
                    _ => "",
                };
        }
    }

    public async Task<IActionResult> OnPostAsync()
    {
        JournalPayload input;
        try
        {
            input = Proposed();
        }
        catch (BadHttpRequestException mistake)
        {
            return Refuse(mistake.Message);
        }

        var answer = await (
            input is ManagerRegistered manager
                ? Service<ManagerDirectory>()
                    .RegisterAsync(Caller, new NewManager(Given("code")?.Trim() ?? "", manager, Contact()), Aborted)
                : Service<JournalCommandService>()
                    .DecideAsync(Caller, new NewDecision(input, Given("manager"), Given("reason")?.Trim()), Aborted)
        );
        return answer.Value is { } recorded ? await ConcludeAsync(recorded) : Refuse(answer.Refusal!);
    }

    protected virtual async Task<IActionResult> ConcludeAsync(Recorded recorded)
    {
        await Service<ProcessingWaiter>().DraftedAsync(recorded.Entries[^1].Number, Aborted);
        var query = new QueryBuilder(Request.Query.Where(pair => pair.Key != Recorded))
        {
            { Recorded, $"{recorded.Entries[0].Number}" },
        };
        return LocalRedirect($"{Request.Path}{query}");
    }

    private static T Needed<T>(T? value, string what)
        where T : struct => value ?? throw new BadHttpRequestException($"Give {what}.");

    private JournalPayload Proposed() =>
        Given("decision") switch
        {
            "acknowledge" => new WarningsAcknowledged(Submission()),
            "void" => new SubmissionVoided(Submission()),
            "confirm-unit" => new UnitConfirmed(Submission(), Unit()),
            "move" => new MandateMoved(Mandate(), Category(), Quarter()),
            "declare" => new CategoryDeclared(Mandate(), Category()),
            "exclude" => new MandateExcluded(Mandate(), Quarter()),
            "reinstate" => new MandateReinstated(Mandate(), Quarter()),
            "register" => new ManagerRegistered(Given("name")?.Trim() ?? "", Grade()),
            "grade" => new GradeAudited(Grade(), Quarter()),
            "unit" => new UnitRecorded(Unit()),
            "close" => new PortfoliosClosed(
                Lines("references"),
                Needed(Read<Month>("month"), "the last month, such as 2025-06")
            ),
            "reject" => new DraftRejected(Given("draft") ?? ""),
            "replay" => new RecalculationRequested(Read<Quarter>("quarter")),
            _ => throw new BadHttpRequestException("Use one of the forms on this page."),
        };

    private long Submission() => Needed(Number("number"), "the submission's number");

    private MandateKey Mandate() => new(Given("name") ?? "", Needed(Word<Currency>("currency"), "the currency"));

    private Quarter Quarter() => Needed(Read<Quarter>("quarter"), "a quarter such as 2025Q2");

    private RiskCategory Category() => Needed(Word<RiskCategory>("category"), "the category");

    private Grade Grade() => Needed(Word<Grade>("grade"), "the grade");

    private ReturnUnit Unit() => Needed(Word<ReturnUnit>("unit"), "the unit");

    private Contact Contact() => new(Emails: Given("email") is null ? null : Lines("email"));

    private ImmutableList<string> Lines(string name) =>
        [.. (Given(name) ?? "").Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];
}
