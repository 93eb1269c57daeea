using Microsoft.AspNetCore.Mvc;
using Mpi.History;

namespace Mpi.Portal.Pages;

/// <summary>Shows each failed or skipped message, and lets an operator retry it, discard it or abandon its entry.</summary>
internal sealed class FailuresPage(FailureService failures) : StaffPage
{
    /// <summary>Null if the broker does not answer.</summary>
    public Task<List<FailedMessage>?> ListAsync() =>
        ProcessingWaiter.TryQueryAsync(token => failures.ListAsync(Caller, token), RequestAborted);

    public async Task<IActionResult> OnPostRetryAsync()
    {
        var result = await failures.RetryAsync(Caller, RequestValue("id") ?? "none", RequestAborted);
        Confirmation = "The message is being tried again. Reload this page to see the outcome.";
        return result.Refusal is { } refusal ? PageWithErrors(refusal) : Page();
    }

    public async Task<IActionResult> OnPostDiscardAsync()
    {
        var result = await failures.DiscardAsync(
            Caller,
            RequestValue("id") ?? "",
            RequestValue("reason")?.Trim(),
            RequestAborted
        );
        if (result.Value is not { Entries: [var entry] })
            return PageWithErrors(result.Refusal!);

        Confirmation = $"Recorded as entry {entry.Number}: {entry.Input.Describe()}.";
        return Page();
    }
}
