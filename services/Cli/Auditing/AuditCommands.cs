using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class AuditCommands
{
    public static Command Create() => new("audit", "Writes and checks audit bundles.") { Export(), Verify() };

    /// <returns>The exit code.</returns>
    public static int ShowVerification(this CommandContext call, Verification verification)
    {
        var releases = Sheet.Of(
            verification.Releases,
            ("release", check => check.Release.Id),
            ("result", check => check.Result),
            ("hash", check => check.Release.Hash),
            ("difference", check => check.Difference)
        );
        var json = (JsonObject)
            Sheet.Record(("verified", verification.Passed), ("faults", verification.Faults)).ToJson();
        json["releases"] = releases.ToJson();

        call.Show(releases, json);
        verification.Faults.ForEach(call.Tell);
        call.Tell(
            !verification.Passed
                ? "NOT VERIFIED."
                : $"Verified. Releases recomputed from the original files and decisions: {verification.Releases.Count}."
        );
        return verification.Passed ? Tool.Done : Tool.Refused;
    }

    private static Command Export()
    {
        var path = CommandSyntax.Argument<string?>(
            "BUNDLE",
            "Where to write it. The default is mpi-audit-RELEASE.zip.",
            optional: true
        );
        return new Command(
            "export",
            "Writes a release with all that it was made from. The bundle holds managers' own figures."
        )
        {
            path,
            ExportCommands.Release,
        }.Online(async call =>
        {
            var wanted = call.Get(ExportCommands.Release);
            var release = (await call.Portal.ReleasesAsync()).FindLast(release =>
                wanted is null || release.Id == wanted
            )
                ?? throw new RefusedException(
                    $"{(wanted is null ? "Nothing" : $"No release {wanted}")} has been published. See `mpi releases`."
                );
            var archive = await ArchiveDownload.FetchAsync(call, release.Cut);
            var target = call.Get(path) ?? $"mpi-audit-{release.Id}.zip";
            await PrivateFile.WriteAsync(target, file =>
            {
                Bundle.Write(
                    archive with
                    {
                        Releases = [.. archive.Releases.Take(release.Sequence)],
                    },
                    call.Portal.Blobs,
                    file,
                    call.Progress
                );
                return Task.CompletedTask;
            });
            return call.Show(Sheet.Record(("bundle", target), ("release", release.Id), ("hash", release.Hash)));
        });
    }

    private static Command Verify()
    {
        var path = CommandSyntax.Argument<string>("BUNDLE", "The bundle.");
        var hash = CommandSyntax.Option<string?>(
            "--hash",
            "The hash that subscribers were sent, which the bundle's release must have."
        );
        return new Command("verify", "Recomputes a bundle's releases, with no server.") { path, hash }.Does(call =>
        {
            using var file = File.OpenRead(call.Get(path));
            var verification = Bundle.Verify(file, call.Progress);
            return call.ShowVerification(
                call.Get(hash) is not { } expected
                || Names.Match(verification.Releases.LastOrDefault()?.Release.Hash, expected)
                    ? verification
                    : verification with
                    {
                        Faults = verification.Faults.Add(
                            $"The bundle's last release does not have the hash {expected}."
                        ),
                    }
            );
        });
    }
}
