using Mpi.Composites.Domain;
using Mpi.Ingestion.Domain;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Returns.Domain;
using Mpi.Risk.Domain;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.UnitTests;

/// <summary>Properties that hold for any sequence of submissions, corrections, decisions and approvals.</summary>
public sealed class ReplayTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    public static TheoryData<int> SeedsOfBothScenarios => [.. Enumerable.Range(1, 20)];

    [Theory]
    [MemberData(nameof(SeedsOfBothScenarios))]
    public void The_incremental_result_equals_a_fresh_replay(int seed)
    {
        var platform = RunScenario(seed);
        var managers = Json.Hash(platform.Pipeline.Publication.Managers);
        var drafts = Json.Hash(platform.Drafts.Select(Contents));

        platform.Decide(new RecalculationRequested(), manager: null);

        Assert.Equal(managers, Json.Hash(platform.Pipeline.Publication.Managers));
        Assert.Equal(drafts, Json.Hash(platform.Drafts.Select(Contents)));
        var verification = platform.Verify();
        Assert.Empty(verification.Faults);
        Assert.All(verification.Releases, check => Assert.Equal(Reproduction.Identical, check.Result));

        static object Contents(Draft draft) => new { draft.Id, draft.Changes };
    }

    [Theory]
    [MemberData(nameof(SeedsOfBothScenarios))]
    public void State_and_messages_lose_nothing_by_being_stored_as_JSON(int seed)
    {
        var platform = RunScenario(seed);
        var blobs = new InMemoryBlobStore(platform.Blobs);
        var snapshots = new Dictionary<(Type State, string? Manager), byte[]>();
        var journal = new Journal();
        var publication = new PublicationState();

        foreach (var record in platform.Archive.Journal)
        {
            var entry = RoundTrip(record.Entry);
            var validated = RunStage<ValidationState, IStageEvent, EntryValidated>(new DecisionRecorded(entry));
            var merged = RunStage<ReturnsState, IValidationEvent, PortfolioReturnsCalculated>(validated.ToMessage());
            var averaged = RunStage<CompositesState, PortfolioReturnsCalculated, CompositesCalculated>(merged);
            var classified = RunStage<RiskState, CompositesCalculated, MandatesClassified>(averaged);
            journal = RoundTrip(journal.Evolve(entry));
            var drafted = RoundTrip(publication.Decide(classified, blobs));
            publication = RoundTrip(publication.Evolve(drafted));
            Assert.Equal(Json.Hash(record.Contribution), Json.Hash(classified.Contribution));

            foreach (var release in platform.Archive.Releases.Where(release => release.Cut == entry.Number))
            {
                var draft = publication.Board.Drafts.Single(draft => draft.Release == release.Id);
                var replayed = Approval.CreateRelease(
                    publication,
                    draft,
                    release.ApprovedBy,
                    release.ApprovedAt,
                    release.Engine
                );
                replayed = (replayed with { Checks = draft.CountChecks(blobs) }).WithHash();
                Assert.Equal(release.Hash, replayed.Hash);
                publication = RoundTrip(
                    publication.Evolve(RoundTrip(Approval.CreateApprovalEvent(publication, replayed, blobs)))
                );
            }
        }

        Assert.Equal(Json.Hash(platform.Pipeline.Publication), Json.Hash(publication));
        Assert.Equal(Json.Hash(platform.Pipeline.Journal), Json.Hash(journal));

        // Runs one service's step, with its state and its event both passed through JSON.
        TEvent RunStage<TState, TInput, TEvent>(TInput input)
            where TState : IDecider<TState, TInput, TEvent>, new()
            where TInput : IStageEvent
            where TEvent : IStageEvent
        {
            var key = (typeof(TState), input.Entry.Manager);
            var state = snapshots.TryGetValue(key, out var snapshot) ? Json.Read<TState>(snapshot) : new TState();
            var outcome = RoundTrip(state.Decide(input, blobs));
            snapshots[key] = Json.Write(state.Evolve(outcome));
            return outcome;
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_preview_resumed_from_stored_results_gives_the_same_drafts_as_the_decision(int seed)
    {
        var scenario = RandomScenario.Run(seed);
        var platform = scenario.Platform;
        var file = scenario.Oracle.Steps.FindLast(step => step.Rows is not null)!;
        var preview = InMemoryPipeline.Resume(
            platform.Archive,
            platform.Pipeline.Publication.Board,
            new InMemoryBlobStore(platform.Blobs)
        );

        preview.Record(
            new JournalCommand(file.Manager, new SubmissionVoided(file.Number), TestPlatform.Operator, "For a test"),
            default
        );
        platform.Decide(new SubmissionVoided(file.Number), file.Manager);

        Assert.Equal(Json.Hash(platform.Drafts), Json.Hash(preview.Publication.Board.Drafts));
    }

    private static TestPlatform RunScenario(int seed) =>
        seed <= 12 ? RandomScenario.Run(seed).Platform : new RandomSourceScenario(seed).Run();

    private static T RoundTrip<T>(T value) => Json.Read<T>(Json.Write(value));
}
