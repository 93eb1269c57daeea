using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Shows a manager's email addresses, SFTP keys and ZIP password, and lets an operator change them.</summary>
[Authorize(Policies.Staff)]
internal sealed class ContactsPage(ManagerDirectory directory) : PortalPage
{
    public ManagerDetails Manager { get; private set; } = null!;

    public Task<IActionResult> OnPostEmailsAsync() =>
        ChangeAsync(new Contact(Emails: PostedLines("emails")), "Saved the addresses.");

    public async Task<IActionResult> OnPostKeysAsync() =>
        PostedLines("keys") is { IsEmpty: false } keys
            ? await ChangeAsync(new Contact(PublicKeys: keys), "Replaced the keys.")
            : PageWithErrors("Paste at least one public key.");

    public Task<IActionResult> OnPostRemoveKeysAsync() => ChangeAsync(new Contact(PublicKeys: []), "Removed the keys.");

    public Task<IActionResult> OnPostZipPasswordAsync() =>
        ChangeAsync(new Contact(ZipPassword: PostedText("password")), "Set the ZIP password.");

    protected override async Task<IActionResult?> LoadAsync()
    {
        if (RequestValue("manager") is not { } name)
            return LocalRedirect("/operator/register");

        var all = await directory.ManagersAsync(Caller, RequestAborted);
        if (all.Managers.Find(candidate => candidate.Register.HasCodeOrName(name)) is not { } manager)
            return NotFoundPage("There is no such manager.");

        Manager = manager;
        return null;
    }

    private async Task<IActionResult> ChangeAsync(Contact change, string confirmation)
    {
        var result = await directory.ChangeContactAsync(Caller, Manager.Register.Code, change, RequestAborted);

        // The advice about a key names the OpenSSH tools in backticks, which suit only a terminal.
        if (result.Refusal is { } refusal)
            return PageWithErrors(RemoveCommandLineHints(refusal).Replace("`", ""));

        Confirmation = confirmation;
        return await LoadAsync() ?? Page();
    }

    private string PostedText(string name) => Request.HasFormContentType ? $"{Request.Form[name]}" : "";

    private ImmutableList<string> PostedLines(string name) =>
        [.. PostedText(name).Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];
}
