using System.Text;
using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi audit</c>: exports a release with all its inputs as a bundle, and verifies such a bundle offline.
/// </summary>
internal static class AuditCommands
{
    public static Command Create() =>
        new("audit", "Exports and verifies audit bundles, and manages the key that signs releases.")
        {
            Export(),
            Verify(),
            SigningKeyCommands.Key(),
            SigningKeyCommands.Keys(),
            SigningKeyCommands.Rotate(),
        };

    /// <summary>Shows the result for each release, followed by any faults and the overall outcome.</summary>
    /// <param name="evidence">For a bundle, what it was checked against besides itself: "key", "hash", both or neither.</param>
    /// <returns>The exit code.</returns>
    public static int ShowVerification(
        this CommandContext context,
        Verification verification,
        List<string>? evidence = null
    )
    {
        var releases = Sheet.Of(
            verification.Releases,
            ("release", check => check.Release.Id),
            ("result", check => check.Result),
            ("hash", check => check.Release.Hash),
            ("difference", check => check.Difference),
            ("signed", check => check.Signature?.SignedAt),
            ("signed_later", check => check.Signature?.SignedLater)
        );
        var summary = Sheet.Record(("verified", verification.Passed), ("faults", verification.Faults));
        var json = (JsonObject)summary.ToJson();
        json["releases"] = releases.ToJson();
        if (evidence is not null)
            json["checked"] = new JsonArray([
                .. evidence.Prepend("consistency").Select(name => JsonValue.Create(name)),
            ]);

        context.WriteResult(releases, json);
        verification.Faults.ForEach(context.WriteNote);
        context.WriteNote(Conclusion(verification, evidence));
        return verification.Passed ? Tool.ExitSuccess : Tool.ExitRefused;
    }

    private static string Conclusion(Verification verification, List<string>? evidence)
    {
        if (!verification.Passed)
            return "NOT VERIFIED.";

        var recomputed = $"Releases recomputed from the original files and decisions: {verification.Releases.Count}.";
        return evidence switch
        {
            null => $"Verified. {recomputed}",
            [] => $"Checked for consistency only. {recomputed} "
                + "This does not show who made the bundle. To check that, give --key or --hash.",
            _ => $"Verified against the {string.Join(" and the ", evidence)} that you gave. {recomputed}",
        };
    }

    private static Command Export()
    {
        var path = CommandSyntax.Argument<string?>(
            "BUNDLE",
            "The file to create. The default is mpi-audit-RELEASE.zip.",
            optional: true
        );
        var command = new Command(
            "export",
            "Writes a release and everything that it was calculated from to a bundle. "
                + "The bundle contains managers' confidential figures."
        )
        {
            path,
            ExportCommands.Release,
        };
        return command.WithPortalAction(context => ExportAsync(context, context.Get(path)));
    }

    private static async Task<int> ExportAsync(CommandContext context, string? path)
    {
        var wanted = context.Get(ExportCommands.Release);
        var releases = await context.Portal.ReleasesAsync();
        var release = releases.FindLast(candidate => wanted is null || candidate.Id == wanted);
        if (release is null)
        {
            var missing = wanted is null ? "Nothing" : $"No release {wanted}";
            throw new RefusedException($"{missing} has been published. See `mpi releases`.");
        }

        var archive = (await ArchiveDownload.FetchAsync(context, release.Cut)).UpTo(release);
        var target = path ?? Bundle.FileNameOf(release);
        await PrivateFile.WriteAsync(target, file =>
        {
            Bundle.Write(archive, context.Portal.Blobs, file, context.ReportProgress);
            return Task.CompletedTask;
        });

        var isSigned = archive.Signing.SignatureOf(release) is not null;
        return context.WriteResult(
            Sheet.Record(("bundle", target), ("release", release.Id), ("hash", release.Hash), ("signed", isSigned))
        );
    }

    private static Command Verify()
    {
        var path = CommandSyntax.Argument<string>("BUNDLE", "A bundle written by `mpi audit export`.");
        var hash = CommandSyntax.Option<string?>(
            "--hash",
            "The release hash that subscribers received. "
                + "Verification fails if the bundle's last release has a different one."
        );
        var key = CommandSyntax.Option<string?>(
            "--key",
            "A PEM file from `mpi audit key`. "
                + "Verification fails unless every release is signed with a key in it, or with one that they have endorsed."
        );
        var command = new Command(
            "verify",
            "Recalculates the releases in a bundle and checks their hashes and signatures. Needs no server. "
                + "Without --key or --hash, it checks only that the bundle is consistent."
        )
        {
            path,
            hash,
            key,
        };
        return command.WithAction(context =>
            VerifyBundle(context, context.Get(path), context.Get(hash), context.Get(key))
        );
    }

    private static int VerifyBundle(CommandContext context, string path, string? expectedHash, string? keyFile)
    {
        var trustedKeys = keyFile is null ? null : ReadKeys(keyFile);
        using var file = File.OpenRead(path);
        var verification = Bundle.Verify(file, context.ReportProgress, trustedKeys).AgainstHash(expectedHash);

        var evidence = new List<string>();
        if (trustedKeys is not null)
            evidence.Add("key");
        if (expectedHash is not null)
            evidence.Add("hash");

        return context.ShowVerification(verification, evidence);
    }

    private static ImmutableList<string> ReadKeys(string path)
    {
        var keys = PublicKeys.ReadPem(Encoding.UTF8.GetString(LocalFile.Read(path)).TrimStart('\uFEFF'), path);
        return keys.Value ?? throw new RefusedException(keys.Refusal!);
    }
}
