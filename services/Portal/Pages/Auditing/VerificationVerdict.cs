using Mpi.Replay;

namespace Mpi.Portal.Pages;

/// <summary>Says in plain words what a verification has shown, and what it has not.</summary>
internal sealed record VerificationVerdict(string CssClass, string Title, string Explanation)
{
    public static VerificationVerdict Of(VerificationRun run) =>
        run switch
        {
            { StoppedBecause: { } cause } => new(
                "warn",
                "Not finished",
                $"Nothing has been verified. {PortalPage.RemoveCommandLineHints(cause)}"
            ),
            { Outcome: null } => new("", "Running", $"{run.Progress}. This page reloads until it is done."),
            { Outcome.Passed: false, Bundle: null } => new(
                "bad",
                "Not verified",
                "Some of this installation's history is damaged, differs, or could not be checked. The details are below."
            ),
            { Outcome.Passed: false } => new(
                "bad",
                "Not verified",
                "Do not rely on this bundle. The reasons are below."
            ),
            { Bundle: null } => new(
                "good",
                "Verified",
                $"{Recalculation(run.Outcome)} The journal, each service's events and the stored files match their hashes."
            ),
            { Bundle: { Keys: KeySource.None, ExpectedHash: null } } => new(
                "warn",
                "Checked for consistency only",
                $"{Recalculation(run.Outcome)} No key or hash was used, so this does not show who made the bundle."
            ),
            _ => new("good", "Verified", $"{Recalculation(run.Outcome)} {Origin(run.Bundle)}"),
        };

    private static string Recalculation(VerificationOutcome outcome)
    {
        if (outcome.Releases.IsEmpty)
            return "There is no release to calculate again.";

        var recalculated =
            $"{DisplayFormat.Count(outcome.Releases.Count, "release")} "
            + $"{(outcome.Releases.Count == 1 ? "was" : "were")} calculated again from the original files and decisions";
        var corrected = outcome.Releases.Count(release => release.Result == Reproduction.Corrected);
        return corrected == 0
            ? $"{recalculated}, with exactly the published figures."
            : $"{recalculated}. The figures differ in {corrected}, which an earlier engine made and a later release has corrected.";
    }

    private static string Origin(UploadedBundle bundle)
    {
        var signer = bundle.Keys switch
        {
            KeySource.Installation => "Every release is signed by this installation.",
            KeySource.Upload => "Every release is signed with the key that you gave, or with one that it has endorsed.",
            _ => null,
        };
        var hash = bundle.ExpectedHash is null ? null : "The last release has the hash that you gave.";
        return string.Join(' ', new[] { signer, hash }.OfType<string>());
    }
}
