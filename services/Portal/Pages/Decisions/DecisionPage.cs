using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>The base class of pages whose forms record decisions in the journal.</summary>
/// <remarks>
/// This class only reads the form. <see cref="JournalCommandService"/> checks that the caller may make the decision and
/// that it is valid. A decision that can change a figure is previewed first, and recorded when the user confirms it.
/// </remarks>
internal abstract class DecisionPage : PortalPage
{
    /// <summary>The query parameter that carries a new entry's number across the redirect after a POST.</summary>
    protected const string RecordedParameter = "recorded";

    public bool IsOperator => Caller.HasRole(AccessRole.Operator);

    /// <summary>Shows a confirmation if the request is the redirect that follows a decision.</summary>
    public async Task OnGetAsync()
    {
        if (RequestNumber(RecordedParameter) is not { } number)
            return;

        var entries = await GetService<JournalReader>().EntriesAsync(Caller, number - 1, number, 1, RequestAborted);
        if (entries is not [var record])
            return;

        var consequence = record switch
        {
            { Contribution: null } => " It has not reached the drafts yet.",
            { Restates: true } => " It changes published figures, so a restatement is waiting for approval.",
            _ => "",
        };
        Confirmation = $"Recorded as entry {number}: {record.Entry.Input.Describe()}.{consequence}";
    }

    public async Task<IActionResult> OnPostAsync()
    {
        JournalPayload payload;
        try
        {
            payload = ReadPayload();
        }
        catch (BadHttpRequestException exception)
        {
            return PageWithErrors(exception.Message);
        }

        if (NeedsPreview(payload))
            return await PreviewAsync(ToDecision(payload));

        var result = await RecordAsync(payload);
        if (result.Value is not { } recorded)
            return PageWithErrors(result.Refusal!);

        return await RedirectAfterDecisionAsync(recorded);
    }

    /// <summary>Waits briefly for the decision to take effect, then redirects back to the same page.</summary>
    protected virtual async Task<IActionResult> RedirectAfterDecisionAsync(Recorded recorded)
    {
        await GetService<ProcessingWaiter>().WaitForDraftsAsync(recorded.Entries[^1].Number, RequestAborted);
        var query = new QueryBuilder(Request.Query.Where(pair => pair.Key != RecordedParameter))
        {
            { RecordedParameter, $"{recorded.Entries[0].Number}" },
        };
        return LocalRedirect($"{Request.Path}{query}");
    }

    /// <summary>Sentences for the preview, about any part of a decision that its description leaves out.</summary>
    protected virtual IEnumerable<string> DetailsOf(JournalPayload decision) => [];

    private static T Require<T>(T? value, string description)
        where T : struct => value ?? throw new BadHttpRequestException($"Give {description}.");

    /// <remarks>A user who may not make the decision gets no preview, and is refused when it is recorded.</remarks>
    private bool NeedsPreview(JournalPayload payload) =>
        DecisionPreviews.AppliesTo(payload)
        && JournalCommandService.RolesAllowedToRecord(payload).Any(Caller.HasRole)
        && !ConfirmationStep.IsConfirmed(Request);

    private async Task<IActionResult> PreviewAsync(NewDecision decision)
    {
        var subject = decision.Manager is null ? "" : $" for {decision.Manager}";
        var step = new ConfirmationStep(
            "Preview of a decision",
            "Confirm",
            [
                $"This entry would be recorded{subject}: {decision.Input.Describe()}.",
                .. DetailsOf(decision.Input),
                $"Reason: {decision.Reason}",
            ]
        );

        Result<DecisionEffect> preview;
        try
        {
            preview = await GetService<DecisionPreviews>().PreviewAsync(Caller, decision, RequestAborted);
        }
        catch (Exception exception) when (exception is DamagedBlobException or ProblemException)
        {
            preview = Refusal.Unavailable(exception.Message);
        }

        // The decision may be the remedy for whatever stops the preview, so it can still be confirmed.
        if (preview.Code == RefusalCode.Unavailable)
            step = step with
            {
                Warning = $"Its effect could not be calculated. {RemoveCommandLineHints(preview.Refusal!)}",
            };
        else if (preview.Value is null)
            return PageWithErrors(preview.Refusal!);

        return (step with { Effect = preview.Value }).ToResult(ViewData);
    }

    private NewDecision ToDecision(JournalPayload payload) =>
        new(payload, RequestValue("manager"), RequestValue("reason")?.Trim());

    private async Task<Result<Recorded>> RecordAsync(JournalPayload payload)
    {
        if (payload is ManagerRegistered registration)
        {
            var manager = new NewManager(RequestValue("code")?.Trim() ?? "", registration, ReadContact());
            return await GetService<ManagerDirectory>().RegisterAsync(Caller, manager, RequestAborted);
        }

        return await GetService<JournalCommandService>()
            .RecordDecisionAsync(Caller, ToDecision(payload), RequestAborted);
    }

    /// <summary>Reads the posted form. A page that has forms of its own overrides this.</summary>
    /// <exception cref="BadHttpRequestException">A field is missing or invalid.</exception>
    protected virtual JournalPayload ReadPayload() =>
        RequestValue("decision") switch
        {
            "acknowledge" => new WarningsAcknowledged(ReadSubmission()),
            "void" => new SubmissionVoided(ReadSubmission()),
            "confirm-unit" => new UnitConfirmed(ReadSubmission(), ReadUnit()),
            "move" => new MandateMoved(ReadMandate(), ReadCategory(), ReadQuarter()),
            "declare" => new CategoryDeclared(ReadMandate(), ReadCategory()),
            "exclude" => new MandateExcluded(ReadMandate(), ReadQuarter()),
            "reinstate" => new MandateReinstated(ReadMandate(), ReadQuarter()),
            "rename" => new MandateRenamed(ReadMandate(), RequestValue("new-name")?.Trim() ?? ""),
            "register" => new ManagerRegistered(RequestValue("name")?.Trim() ?? "", ReadGrade()),
            "grade" => new GradeAudited(ReadGrade(), ReadQuarter()),
            "unit" => new UnitRecorded(ReadUnit()),
            "close" => new PortfoliosClosed(
                ReadLines("references"),
                Require(ParseRequestValue<Month>("month"), "the last month, such as 2025-06")
            ),
            "accept" => new CheckAccepted(RequestValue("check") ?? ""),
            "reopen" => new FrozenMonthsReopened(ReadQuarter()),
            "abandon" => new EntryAbandoned(Require(RequestNumber("entry"), "the entry's number")),
            "reject" => new DraftRejected(RequestValue("draft") ?? ""),
            "replay" => new RecalculationRequested(ParseRequestValue<Quarter>("quarter")),
            _ => throw new BadHttpRequestException("Use one of the forms on this page."),
        };

    private long ReadSubmission() => Require(RequestNumber("number"), "the submission's number");

    private MandateKey ReadMandate() =>
        new(RequestValue("name") ?? "", Require(RequestEnum<Currency>("currency"), "the currency"));

    private Quarter ReadQuarter() => Require(ParseRequestValue<Quarter>("quarter"), "a quarter such as 2025Q2");

    private RiskCategory ReadCategory() => Require(RequestEnum<RiskCategory>("category"), "the category");

    private Grade ReadGrade() => Require(RequestEnum<Grade>("grade"), "the grade");

    private ReturnUnit ReadUnit() => Require(RequestEnum<ReturnUnit>("unit"), "the unit");

    private Contact ReadContact() => new(Emails: RequestValue("email") is null ? null : ReadLines("email"));

    private ImmutableList<string> ReadLines(string name) =>
        [
            .. (RequestValue(name) ?? "").Split(
                '\n',
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
            ),
        ];
}
