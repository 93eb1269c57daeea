using Mpi.Portal;
using Mpi.Portal.Pages;
using Mpi.Replay;

namespace Mpi.UnitTests;

public sealed class VerificationVerdictTests
{
    private static readonly DateTimeOffset Start = new(2025, 7, 1, 9, 0, 0, TimeSpan.Zero);
    private static readonly VerificationRun Started = new("id", "ada", Start);

    [Fact]
    public void A_run_whose_replica_has_gone_silent_is_not_shown_as_running()
    {
        Assert.Equal("Running", VerificationVerdict.Of(Started.AsSeenAt(Start.AddSeconds(30))).Title);
        Assert.Equal("Not finished", VerificationVerdict.Of(Started.AsSeenAt(Start.AddMinutes(3))).Title);
    }

    [Fact]
    public void A_finished_run_keeps_its_result() =>
        Assert.Equal("Verified", VerificationVerdict.Of(Passed().AsSeenAt(Start.AddDays(1))).Title);

    [Theory]
    [InlineData(false, null, "Checked for consistency only", "does not show who made the bundle")]
    [InlineData(false, "a hash", "Verified", "has the hash that you gave")]
    [InlineData(true, null, "Verified", "signed by this installation")]
    public void A_bundle_is_verified_only_against_a_key_or_a_hash(
        bool hasKey,
        string? hash,
        string title,
        string explanation
    )
    {
        var bundle = new UploadedBundle("bundle.zip", hasKey ? KeySource.Installation : KeySource.None, [], hash);

        var verdict = VerificationVerdict.Of(Passed() with { Bundle = bundle });

        Assert.Equal(title, verdict.Title);
        Assert.Contains(explanation, verdict.Explanation);
    }

    [Fact]
    public void A_corrected_release_is_not_said_to_have_the_same_figures()
    {
        var verdict = VerificationVerdict.Of(Passed(Reproduction.Corrected));

        Assert.Contains("The figures differ in 1", verdict.Explanation);
        Assert.DoesNotContain("exactly", verdict.Explanation);
    }

    private static VerificationRun Passed(Reproduction result = Reproduction.Identical) =>
        Started with
        {
            Outcome = new VerificationOutcome(Passed: true, [new CheckedRelease(default, "", result)], []),
        };
}
