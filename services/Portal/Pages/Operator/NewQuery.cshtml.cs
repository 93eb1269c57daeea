using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>The form that raises a query, beside the email that it will send. Other pages fill it in by their links.</summary>
[Authorize(Policies.Staff)]
internal sealed class NewQueryPage(QueryService queries, ProcessingWaiter waiter) : ManagerPage
{
    /// <summary>The query as the link or the form gives it. Its text may still be empty.</summary>
    public NewQuery Query { get; private set; } = null!;

    /// <summary>Null if the link names no check, or one that is no longer open.</summary>
    public DraftCheck? Check { get; private set; }

    /// <summary>Null if the query has an error.</summary>
    public EmailPreview? Email { get; private set; }

    /// <summary>A check fills in the mandate and the month only when the page is first opened, so both can be cleared.</summary>
    private DraftCheck? CheckToFillInFrom => Request.IsReadOnly() && Check?.Manager == Register.Code ? Check : null;

    public IActionResult OnPostPreviewEmail() => Errors.Count > 0 ? PageWithErrors() : Page();

    public async Task<IActionResult> OnPostSendAsync()
    {
        if (Errors.Count > 0)
            return PageWithErrors();

        var result = await queries.RaiseAsync(Caller, Query, Request, RequestAborted);
        if (result.Value is not { Entries: [var entry] })
            return PageWithErrors(result.Refusal!);

        await waiter.WaitForDraftsAsync(entry.Number, RequestAborted);
        return LocalRedirect(Links.To(Links.Query(entry.Number), ("recorded", entry.Number)));
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        if (await base.LoadAsync() is { } response)
            return response;

        if (RequestValue("check") is { } check)
            Check = await queries.FindOpenCheckAsync(Caller, check, RequestAborted);

        Query = new NewQuery(
            Register.Code,
            RequestValue("text") ?? "",
            ReadSubmission(),
            ReadMandate(),
            ReadMonth(),
            Check?.Id
        );
        var preview = await queries.PreviewAsync(Caller, Query, Request, RequestAborted);
        if (preview.Refusal is { } refusal)
            Errors.Add(RemoveCommandLineHints(refusal));

        Email = Errors.Count == 0 ? preview.Value : null;
        return null;
    }

    private long? ReadSubmission()
    {
        var number = RequestNumber("submission");
        if (number is null && RequestValue("submission") is not null)
            Errors.Add("Choose the submission from the list.");

        return number;
    }

    private MandateKey? ReadMandate()
    {
        if (RequestValue("mandate") is not { } chosen)
            return CheckToFillInFrom?.Mandate;

        var mandate = Mandates.Find(known => Names.Match($"{known.Mandate}", chosen))?.Mandate;
        if (mandate is null)
            Errors.Add($"{Register.Code} has no mandate {chosen}. Choose one from the list.");

        return mandate;
    }

    private Month? ReadMonth()
    {
        if (RequestValue("month") is not { } text)
            return CheckToFillInFrom?.Month;

        var month = Month.Read(text.Trim());
        if (month is null)
            Errors.Add("Give the month as 2025-06, or leave it empty.");

        return month;
    }
}
