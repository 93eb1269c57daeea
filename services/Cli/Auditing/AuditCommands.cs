using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi audit</c>: exports a release with all its inputs as a bundle, and verifies such a bundle offline.
/// </summary>
internal static class AuditCommands
{
    public static Command Create() => new("audit", "Exports and verifies audit bundles.") { Export(), Verify() };

    /// <summary>Shows the result for each release, followed by any faults and the overall outcome.</summary>
    /// <returns>The exit code.</returns>
    public static int ShowVerification(this CommandContext context, Verification verification)
    {
        var releases = Sheet.Of(
            verification.Releases,
            ("release", check => check.Release.Id),
            ("result", check => check.Result),
            ("hash", check => check.Release.Hash),
            ("difference", check => check.Difference)
        );
        var summary = Sheet.Record(("verified", verification.Passed), ("faults", verification.Faults));
        var json = (JsonObject)summary.ToJson();
        json["releases"] = releases.ToJson();

        context.WriteResult(releases, json);
        verification.Faults.ForEach(context.WriteNote);
        context.WriteNote(
            !verification.Passed
                ? "NOT VERIFIED."
                : $"Verified. Releases recomputed from the original files and decisions: {verification.Releases.Count}."
        );
        return verification.Passed ? Tool.ExitSuccess : Tool.ExitRefused;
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

        var downloaded = await ArchiveDownload.FetchAsync(context, release.Cut);
        var archive = downloaded with { Releases = [.. downloaded.Releases.Take(release.Sequence)] };
        var target = path ?? $"mpi-audit-{release.Id}.zip";
        await PrivateFile.WriteAsync(target, file =>
        {
            Bundle.Write(archive, context.Portal.Blobs, file, context.ReportProgress);
            return Task.CompletedTask;
        });
        return context.WriteResult(Sheet.Record(("bundle", target), ("release", release.Id), ("hash", release.Hash)));
    }

    private static Command Verify()
    {
        var path = CommandSyntax.Argument<string>("BUNDLE", "A bundle written by `mpi audit export`.");
        var hash = CommandSyntax.Option<string?>(
            "--hash",
            "The release hash that subscribers received. "
                + "Verification fails if the bundle's last release has a different one."
        );
        var command = new Command(
            "verify",
            "Recalculates the releases in a bundle and checks their hashes. Needs no server."
        )
        {
            path,
            hash,
        };
        return command.WithAction(context => VerifyBundle(context, context.Get(path), context.Get(hash)));
    }

    private static int VerifyBundle(CommandContext context, string path, string? expectedHash)
    {
        using var file = File.OpenRead(path);
        var verification = Bundle.Verify(file, context.ReportProgress);
        if (expectedHash is not null && !Names.Match(verification.Releases.LastOrDefault()?.Release.Hash, expectedHash))
        {
            var fault = $"The bundle's last release does not have the hash {expectedHash}.";
            verification = verification with { Faults = verification.Faults.Add(fault) };
        }

        return context.ShowVerification(verification);
    }
}
