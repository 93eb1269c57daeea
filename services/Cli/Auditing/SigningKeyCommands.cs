using System.Text;
using Mpi.FileWriting;
using Mpi.History;

namespace Mpi.Cli;

/// <summary>The <c>mpi audit</c> commands that show and rotate the key that signs releases.</summary>
internal static class SigningKeyCommands
{
    private static readonly Option<bool> Revoke = CommandSyntax.Option<bool>(
        "--revoke",
        "For a key that has leaked or been lost: revokes all earlier keys, and signs every release again."
    );

    private static readonly Option<string> Reason = CommandSyntax.Option<string>(
        "--reason",
        "The reason, which is recorded with the new key.",
        required: true
    );

    public static Command Key() =>
        new Command(
            "key",
            "Prints the public key that signs releases as PEM, followed by any retired keys."
        ).WithPortalAction(PrintPemAsync);

    public static Command Keys() =>
        new Command("keys", "Lists every signing key, with its status and who rotated to it.").WithPortalAction(
            async context => context.WriteResult(Describe(await context.Portal.SigningRecordAsync()))
        );

    public static Command Rotate() =>
        new Command(
            "rotate-key",
            "Starts signing with a new key. A local installation makes the key. "
                + "In a deployment, add it to MPI_SIGNING_KEY first."
        )
        {
            Reason,
            Revoke,
            DecisionSubmitter.Yes,
        }.WithPortalAction(RotateAsync);

    public static Task<SigningRecord> SigningRecordAsync(this PortalClient portal) =>
        portal.GetAsync<SigningRecord>("signatures");

    private static async Task<int> PrintPemAsync(CommandContext context)
    {
        var pem = Encoding.UTF8.GetString(await context.Portal.DownloadAsync("signing-keys.pem"));
        if (context.Format != Format.Table)
            return context.WriteResult(Sheet.Record(("pem", pem)));

        await context.Output.WriteAsync(pem);
        return Tool.ExitSuccess;
    }

    private static async Task<int> RotateAsync(CommandContext context)
    {
        var portal = context.Portal;
        var rotation = new NewKeyRotation(context.Get(Reason), context.Get(Revoke));
        if (rotation.Revoke)
            context.Confirm("Every subscriber will have to fetch the new key. Go on?", "Nothing was changed.");

        Task<SigningKey> RequestAsync() => portal.PostAsync<SigningKey>("key-rotations", rotation);
        var key = PortalClient.LocalInstallation(context) is { } local
            ? await local.SigningKey.RotateAsync(RequestAsync, context.CancellationToken)
            : await RequestAsync();

        var signing = await context.WaitUntilAsync(portal, "the key to be published", async () =>
            await portal.SigningRecordAsync() is var record && record.Keys.Contains(key) ? record : null
        );
        context.WriteResult(Describe(signing));
        context.WriteNote(
            rotation.Revoke
                ? "The earlier keys are revoked. Give subscribers and auditors the output of `mpi audit key`."
                : "The previous key has endorsed the new one, so whoever holds it can check new releases too."
        );
        return Tool.ExitSuccess;
    }

    private static Sheet Describe(SigningRecord signing) =>
        Sheet.Of(
            signing.Keys.Reverse(),
            ("key", key => PublicKeys.IdOf(key.PublicKey)),
            ("status", key => signing.StatusOf(key)),
            ("published", key => key.PublishedAt),
            ("by", key => key.By),
            ("reason", key => key.Reason)
        );
}
