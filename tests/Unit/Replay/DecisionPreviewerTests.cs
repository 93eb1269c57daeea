using Mpi.Replay;

namespace Mpi.UnitTests;

public sealed class DecisionPreviewerTests
{
    [Fact]
    public void Voiding_a_mistyped_file_would_restore_the_return_and_close_its_check()
    {
        var platform = TestPlatform.Published();
        var typo = platform.Send([new Row("P1", M("2024-12"), 0.12)]);

        var effect = Preview(platform, new SubmissionVoided(typo.Number)).Value!;

        // With 12% in place of one of three returns of 1.2%, the mean is 4.8%.
        var change = Assert.Single(effect.Changes, change => change.Figure == "return");
        Assert.Equal((0.048, 0.012), (change.Old, change.New));
        Assert.Contains($"Submission {typo.Number} was accepted, and would be voided.", effect.Notes);
        Assert.Contains(effect.Notes, note =>
            note.StartsWith("This check would close: Acme's Growth (GBP) returned 12.00%")
        );
        Assert.Equal(0.048, platform.IndexMonth("2024-12")!.Return);
    }

    [Fact]
    public void A_decision_that_would_be_refused_gives_the_refusal()
    {
        var platform = TestPlatform.Published();
        var misspelt = new MandateExcluded(new MandateKey("Grwth", Currency.GBP), Q("2024Q4"));

        Assert.Contains("has no mandate Grwth", Preview(platform, misspelt).Refusal);
        Assert.Contains(
            "with its reason",
            Preview(platform, new MandateExcluded(Growth, Q("2024Q4")), reason: null).Refusal
        );
    }

    private static Result<DecisionEffect> Preview(
        TestPlatform platform,
        JournalPayload decision,
        string? reason = "A slip"
    ) =>
        new DecisionPreviewer(platform.Archive, platform.Pipeline.Publication.Board, platform.Blobs).Preview(
            new NewDecision(decision, "Acme", reason),
            TestPlatform.Operator,
            new DateTimeOffset(2030, 1, 15, 9, 0, 0, TimeSpan.Zero)
        );
}
