using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Portal;
using Mpi.Portal.Pages;

namespace Mpi.UnitTests;

/// <summary>Tests the rules for queries and reminders, and the conversations that are built from the journal.</summary>
public sealed class CorrespondenceTests
{
    private static readonly List<Row> Unreadable = [new Row("P1", M("2025-01"), 0.01, Currency: "CHF")];

    private readonly TestPlatform platform = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1"));

    private long AcmesFile =>
        platform.Archive.Journal.Last(record => record.Entry is { Manager: "Acme", Input: FileSent }).Entry.Number;

    [Fact]
    public void A_conversation_changes_no_draft_and_its_author_may_still_approve()
    {
        var before = platform.Drafts[0];

        var query = platform.Decide(new QueryRaised("Is January right?"), by: TestPlatform.Approver);
        platform.Decide(new QueryReplied(query, "It is.", FromManager: true), by: "amy");
        platform.Decide(new QueryClosed(query, "Thank you."), by: TestPlatform.Approver);
        platform.Decide(new ReminderIssued(Q("2025Q2")), by: TestPlatform.Approver);

        Assert.Equal((before.Id, before.Figures), (platform.Drafts[0].Id, platform.Drafts[0].Figures));
        Assert.Equal(TestPlatform.Approver, platform.Approve().ApprovedBy);
        Assert.True(platform.Verify().Passed);
    }

    [Fact]
    public void A_query_waits_for_the_manager_until_it_replies_and_again_after_the_operator_does()
    {
        var query = platform.Decide(new QueryRaised("Is January right?"));
        Assert.Equal(QueryStatus.AwaitingManager, Conversation(query).Status);

        platform.Decide(new QueryReplied(query, "Which mandate?", FromManager: true));
        Assert.Equal(QueryStatus.Answered, Conversation(query).Status);

        platform.Decide(new QueryReplied(query, "Growth.", FromManager: false));
        Assert.Equal(QueryStatus.AwaitingManager, Conversation(query).Status);

        platform.Decide(new QueryClosed(query, "Settled by telephone."));
        Assert.Equal(QueryStatus.Closed, Conversation(query).Status);
        Assert.Empty(new Conversations(platform.Archive.Journal).Open());
    }

    [Fact]
    public void Only_an_accepted_file_for_the_months_in_question_answers_a_query()
    {
        var query = platform.Decide(new QueryRaised("Is January right?") { Submission = AcmesFile });

        var refused = platform.Send(Unreadable).Number;
        platform.Given(QuarterOf("2025Q2")).Given(Series("P1", "2025-01", 0.004), "Birch");
        Assert.Equal(QueryStatus.AwaitingManager, Conversation(query).Status);

        var correction = platform.Send(Series("P1", "2025-01", 0.003)).Number;
        Assert.Equal(QueryStatus.Answered, Conversation(query).Status);
        Assert.Equal(
            [(query, null), (refused, Outcome.Refused), (correction, Outcome.Accepted)],
            Conversation(query).Messages.Select(message => (message.Entry, message.Outcome))
        );

        platform.Decide(new SubmissionVoided(correction));
        Assert.Equal(QueryStatus.AwaitingManager, Conversation(query).Status);
    }

    [Fact]
    public void A_file_sent_after_a_query_is_closed_is_not_part_of_it()
    {
        var query = platform.Decide(new QueryRaised("Is January right?"));
        platform.Given(new QueryClosed(query, "It is.")).Given(Series("P1", "2025-01", 0.003));

        Assert.Equal(["Is January right?", "It is."], Conversation(query).Messages.Select(message => message.Text));
    }

    [Fact]
    public void Another_managers_query_is_refused_in_the_same_words_as_one_that_does_not_exist()
    {
        var reply = new QueryReplied(platform.Pipeline.Journal.Head + 1, "It is.", FromManager: true);
        var beforeItExists = TryRecord(reply, "Birch");

        platform.Decide(new QueryRaised("Is January right?"), "Acme");

        Assert.Equal(RefusalCode.NotFound, beforeItExists.Code);
        Assert.Equal(beforeItExists, TryRecord(reply, "Birch"));
        Assert.NotNull(TryRecord(reply, "Acme").Value);
    }

    [Fact]
    public void A_closed_query_takes_no_more_messages_and_none_can_be_abandoned()
    {
        var query = platform.Decide(new QueryRaised("Is January right?"));
        platform.Decide(new QueryClosed(query, "It is."));

        Assert.Contains("is closed", TryRecord(new QueryReplied(query, "Wait.", FromManager: true)).Refusal);
        Assert.Contains("is closed", TryRecord(new QueryClosed(query, "Again.")).Refusal);
        Assert.Contains("cannot be abandoned", platform.Abandon(query).Refusal);
    }

    [Theory]
    [InlineData(' ', 3, "is empty")]
    [InlineData('x', 4001, "Shorten it to 4,000")]
    [InlineData('\u001b', 1, "control character")]
    public void Text_that_cannot_be_shown_is_refused(char character, int count, string reason) =>
        Assert.Contains(reason, TryRecord(new QueryRaised(new string(character, count))).Refusal);

    [Fact]
    public void A_query_must_name_a_mandate_and_a_check_that_exist()
    {
        var query = new QueryRaised("Is it right?");

        Assert.Null(PreconditionOf(query with { Mandate = Growth }));
        Assert.Contains(
            "has no mandate Grwth",
            PreconditionOf(query with { Mandate = Growth with { Name = "Grwth" } })
        );
        Assert.Contains("is not an open check", PreconditionOf(query with { Check = "outlier-00000000" }));

        string? PreconditionOf(QueryRaised input) =>
            platform.Pipeline.CheckPreconditions(new("Acme", input, "olga"), DateTimeOffset.UnixEpoch)?.Because;
    }

    [Theory]
    [InlineData("Missing", "2025-04-01", "Queued", null)]
    [InlineData("Refused", "2025-04-01", "NoMailServer", null)]
    [InlineData("Missing", "2025-03-31", "Queued", "has not ended")]
    [InlineData("Accepted", "2025-04-01", "Queued", "already had a file accepted")]
    [InlineData("Checking", "2025-04-01", "Queued", "still being checked")]
    [InlineData("NotTakenOn", "2025-04-01", "Queued", "owes no file")]
    [InlineData("Missing", "2025-04-01", "NoAddress", "has no email address")]
    public void A_reminder_needs_a_file_that_is_owed_and_an_address(
        string delivered,
        string today,
        string email,
        string? reason
    )
    {
        var delivery = new ManagerDelivery("Acme", Enum.Parse<Delivered>(delivered), Late: false);

        var refusal = CorrespondenceRules.CheckReminder(
            Q("2025Q1"),
            delivery,
            DateOnly.Parse(today),
            Enum.Parse<EmailStatus>(email)
        );

        if (reason is null)
            Assert.Null(refusal);
        else
            Assert.Contains(reason, refusal?.Because);
    }

    [Fact]
    public void The_record_says_when_an_email_did_not_go() =>
        Assert.Equal(
            "Issued a reminder for 2025Q1 (not emailed, because no mail server is set up)",
            new ReminderIssued(Q("2025Q1")) { Email = EmailStatus.NoMailServer }.Describe()
        );

    [Fact]
    public void A_refused_correction_stays_listed_after_a_release_until_a_file_is_accepted()
    {
        var correction = platform.Send([.. Series("P1", "2025-01", 0.003), .. Series("P1", "2025-01", 0.004)]).Number;
        var nextQuarter = platform.Send([.. Series("P1", "2025-04", 0.003), .. Series("P1", "2025-04", 0.004)]).Number;
        var lastPublishedEntry = platform.Approve().Cut;
        Assert.Equal(
            [(nextQuarter, false), (correction, true)],
            Listed().Select(file => (file.Submission.Entry.Number, file.IsCorrection))
        );

        platform.Given(Series("P1", "2025-01", 0.003));
        Assert.Empty(Listed());

        List<RefusedFile> Listed() =>
            RefusedFile.ListFrom(SubmissionView.ListFrom([.. platform.Archive.Journal]), lastPublishedEntry);
    }

    private QueryDetails Conversation(long number) =>
        new Conversations(platform.Archive.Journal).All().Single(query => query.Number == number);

    private Result<ImmutableList<JournalEntry>> TryRecord(Correspondence message, string manager = "Acme") =>
        platform.Pipeline.Journal.Decide(new JournalCommand(manager, message, "olga"), default, platform.Blobs);
}
