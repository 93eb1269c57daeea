using System.Text;
using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class ApprovalTests
{
    private readonly TestPlatform platform = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1"));

    [Fact]
    public void An_approval_records_its_journal_position_and_its_approver()
    {
        var release = platform.TryApprove(platform.ApprovalRequest()).Value!.Release;

        // Three registrations and six files.
        Assert.Equal(
            ("2025Q1-v1", 9, TestPlatform.Approver, null),
            ($"{release.Id}", release.Cut, release.ApprovedBy, release.Supersedes)
        );
    }

    [Fact]
    public void A_draft_that_has_changed_since_it_was_reviewed_is_refused()
    {
        var reviewed = platform.Drafts[0];
        platform.Given([new Row("P1", M("2025-03"), 0.02)]);

        AssertRefused(platform.ApprovalRequest(reviewed), "has changed");
    }

    [Fact]
    public void An_entry_that_changes_no_figure_does_not_undo_a_review()
    {
        var reviewed = platform.Drafts[0];
        platform.Send("not a submission");

        Assert.Null(platform.TryApprove(platform.ApprovalRequest(reviewed)).Refusal);
    }

    [Fact]
    public void A_draft_is_published_once()
    {
        var draft = platform.Drafts[0];
        platform.Approve();

        AssertRefused(platform.ApprovalRequest(draft), "not a current draft");
    }

    [Fact]
    public void Approval_is_refused_until_every_journal_entry_has_been_processed() =>
        AssertRefused(platform.ApprovalRequest() with { Head = 10 }, "incomplete");

    [Fact]
    public void A_service_that_has_lost_a_release_approves_nothing() =>
        AssertRefused(platform.ApprovalRequest() with { Releases = 2 }, "--rebuild");

    [Fact]
    public void Missing_managers_are_named_and_block_approval_unless_allowed()
    {
        platform.Approve();
        platform.Given(QuarterOf("2025Q2"));

        AssertRefused(platform.ApprovalRequest(), "Birch, Cedar");
        Assert.Null(platform.TryApprove(platform.ApprovalRequest() with { AllowMissing = true }).Refusal);
    }

    [Fact]
    public void A_restatement_comes_before_the_next_quarter()
    {
        platform.Given([new Row("P1", M("2024-12"), 0.02)]);

        Assert.Equal(["2024Q4-v2", "2025Q1-v1"], platform.Drafts.Select(draft => $"{draft.Release}"));
        AssertRefused(platform.ApprovalRequest(platform.Drafts[1]), "2024Q4-v2 must be approved first");
    }

    [Fact]
    public void Whoever_made_a_decision_cannot_approve_what_depends_on_it()
    {
        platform.Decide(new MandateExcluded(Growth, Q("2025Q1")), by: "Dana");

        AssertRefused(platform.ApprovalRequest() with { By = "dana" }, "someone else");
        Assert.Null(platform.TryApprove(platform.ApprovalRequest()).Refusal);
    }

    [Fact]
    public void A_decision_about_a_later_quarter_bars_its_author_from_approving_only_that_quarter()
    {
        platform.Decide(new MandateExcluded(Growth, Q("2025Q2")), by: "dana");
        Assert.Empty(platform.Drafts[0].Barred);

        platform.Approve();
        Assert.Equal(["dana"], platform.SendFromAll(QuarterOf("2025Q2")).Drafts[0].Barred);

        platform.Approve();
        Assert.Empty(platform.SendFromAll(QuarterOf("2025Q3")).Drafts[0].Barred);
    }

    [Fact]
    public void A_release_records_that_four_eyes_was_off()
    {
        platform.Given(new MandateExcluded(Growth, Q("2025Q1"))).Given(new FourEyesSet(false), manager: null);

        Assert.False(
            platform.TryApprove(platform.ApprovalRequest() with { By = TestPlatform.Operator }).Value!.Release.FourEyes
        );
    }

    [Fact]
    public void A_rejected_draft_stays_rejected_until_its_figures_change()
    {
        platform.Decide(new DraftRejected(platform.Drafts[0].Id), manager: null);
        AssertRefused(platform.ApprovalRequest(), "rejected");

        platform.Given([new Row("P1", M("2025-03"), 0.02)]);
        Assert.Null(platform.TryApprove(platform.ApprovalRequest()).Refusal);
    }

    [Fact]
    public void A_recalculation_reopens_a_rejected_draft()
    {
        platform
            .Given(new DraftRejected(platform.Drafts[0].Id), manager: null)
            .Given(new RecalculationRequested(), manager: null);

        Assert.Null(platform.TryApprove(platform.ApprovalRequest()).Refusal);
    }

    [Theory]
    [InlineData("acknowledged")]
    [InlineData("voided")]
    [InlineData("vouched for")]
    public void A_possibly_truncated_file_blocks_approval_until_it_is_resolved(string resolution)
    {
        var text = Csv([new Row("P1", M("2025-03"), 0.02)]).TrimEnd();
        var file = platform.Send(text).Number;
        AssertRefused(platform.ApprovalRequest(), $"Submission {file} from Acme");

        _ = resolution switch
        {
            "acknowledged" => platform.Decide(new WarningsAcknowledged(file)),
            "voided" => platform.Decide(new SubmissionVoided(file)),
            _ => platform.Send(text, vouchedHash: BlobStore.HashOf(Encoding.UTF8.GetBytes(text))).Number,
        };

        Assert.Null(platform.TryApprove(platform.ApprovalRequest()).Refusal);
    }

    private void AssertRefused(ApproveDraft request, string expectedReason) =>
        Assert.Contains(expectedReason, platform.TryApprove(request).Refusal);
}
