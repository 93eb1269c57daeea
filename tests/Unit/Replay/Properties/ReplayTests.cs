using Mpi.Cli;
using Mpi.Composites.Domain;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Returns.Domain;
using Mpi.Risk.Domain;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.UnitTests;

/// <summary>What holds for any sequence of submissions, corrections, decisions and approvals.</summary>
public sealed class ReplayTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    public static TheoryData<int> SeedsOfBothStories => [.. Enumerable.Range(1, 20)];

    [Theory]
    [MemberData(nameof(SeedsOfBothStories))]
    public void The_incremental_result_is_that_of_a_fresh_replay(int seed)
    {
        var platform = Told(seed);
        var (managers, drafts) = (
            Json.Hash(platform.Chain.Publication.Managers),
            Json.Hash(platform.Drafts.Select(Contents))
        );

        platform.Decide(new RecalculationRequested(), manager: null);

        Assert.Equal(managers, Json.Hash(platform.Chain.Publication.Managers));
        Assert.Equal(drafts, Json.Hash(platform.Drafts.Select(Contents)));
        var verification = platform.Verify();
        Assert.Empty(verification.Faults);
        Assert.All(verification.Releases, check => Assert.Equal(Reproduction.Identical, check.Result));

        static object Contents(Draft draft) => new { draft.Id, draft.Changes };
    }

    [Theory]
    [MemberData(nameof(SeedsOfBothStories))]
    public void State_and_messages_lose_nothing_by_being_stored_as_JSON(int seed)
    {
        var platform = Told(seed);
        var (blobs, stored) = (new InMemoryBlobStore(platform.Blobs), new Dictionary<(Type, string?), byte[]>());
        var (journal, publication) = (new Journal(), new PublicationState());

        foreach (var record in platform.Archive.Journal)
        {
            var entry = Again(record.Entry);
            var validated = Through<ValidationState, IStageEvent, EntryValidated>(new DecisionRecorded(entry));
            var merged = Through<ReturnsState, IValidationEvent, PortfolioReturnsCalculated>(validated.ToMessage());
            var averaged = Through<CompositesState, PortfolioReturnsCalculated, CompositesCalculated>(merged);
            var classified = Through<RiskState, CompositesCalculated, MandatesClassified>(averaged);
            (journal, publication) = (
                Again(journal.After(entry)),
                Again(publication.Evolve(Again(publication.Decide(classified, blobs))))
            );
            Assert.Equal(Json.Hash(record.Contribution), Json.Hash(classified.Contribution));

            foreach (var release in platform.Archive.Releases.Where(release => release.Cut == entry.Number))
            {
                var draft = publication.Board.Drafts.Single(draft => draft.Release == release.Id);
                var replayed = Approval.Seal(
                    publication,
                    draft,
                    release.ApprovedBy,
                    release.ApprovedAt,
                    release.Engine
                );
                Assert.Equal(release.Hash, replayed.Hash);
                publication = Again(publication.Evolve(Again(Approval.Enact(publication, replayed, blobs))));
            }
        }

        Assert.Equal(Json.Hash(platform.Chain.Publication), Json.Hash(publication));
        Assert.Equal(Json.Hash(platform.Chain.Journal), Json.Hash(journal));

        TEvent Through<TLane, TInput, TEvent>(TInput input)
            where TLane : IDecider<TLane, TInput, TEvent>, new()
            where TInput : IStageEvent
            where TEvent : IStageEvent
        {
            var key = (typeof(TLane), input.Entry.Manager);
            var lane = stored.TryGetValue(key, out var snapshot) ? Json.Read<TLane>(snapshot) : new TLane();
            var outcome = Again(lane.Decide(input, blobs));
            stored[key] = Json.Write(lane.Evolve(outcome));
            return outcome;
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_preview_resumed_from_the_record_gives_what_the_decision_then_does(int seed)
    {
        var story = Story.Told(seed);
        var (platform, file) = (story.Platform, story.Oracle.Acts.FindLast(act => act.Rows is not null)!);
        var preview = InMemoryPipeline.Resume(
            platform.Archive,
            platform.Chain.Publication.Board,
            new InMemoryBlobStore(platform.Blobs)
        );

        preview.Record(
            new JournalCommand(file.Manager, new SubmissionVoided(file.Number), Platform.Operator, "For a test"),
            default
        );
        platform.Decide(new SubmissionVoided(file.Number), file.Manager);

        Assert.Equal(Json.Hash(platform.Drafts), Json.Hash(preview.Publication.Board.Drafts));
    }

    private static Platform Told(int seed) => seed <= 12 ? Story.Told(seed).Platform : new SourceStory(seed).Tell();

    private static T Again<T>(T value) => Json.Read<T>(Json.Write(value));
}
