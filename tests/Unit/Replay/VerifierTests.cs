using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;
using static Mpi.Replay.Reproduction;

namespace Mpi.UnitTests;

public sealed class VerifierTests
{
    private const string EarlierEngine = "0.9.0";

    private readonly TestPlatform platform = AuditFixture.History();

    [Fact]
    public void An_untouched_history_is_reproduced()
    {
        Assert.True(platform.Verify().Passed);
        Assert.Equal([Identical, Identical], platform.Verify().Results());
    }

    [Fact]
    public void An_altered_entry_is_named_and_what_came_before_it_is_still_verified() =>
        AssertFails(
            platform.Archive.WithEntry(7, record => record with { Entry = record.Entry with { By = "someone else" } }),
            "Journal entry 7 has been altered",
            Identical,
            Unverifiable
        );

    [Fact]
    public void An_altered_entry_with_a_recomputed_hash_does_not_reproduce_the_release()
    {
        var previous = platform.Archive.Journal[5].Entry.Hash;

        var verification = platform
            .Archive.WithEntry(7, record =>
                record with
                {
                    Entry = (record.Entry with { By = "someone else" }).WithChainedHash(previous),
                }
            )
            .Verify(platform.Blobs);

        Assert.False(verification.Passed);
        Assert.Equal("It differs in its inputs.", verification.Releases[1].Difference);
    }

    [Theory]
    [InlineData(3, "Journal entry 3 is missing")]
    [InlineData(7, "the journal has fewer")]
    public void A_missing_entry_is_noticed(int number, string fault) =>
        AssertFails(
            platform.Archive with
            {
                Journal = platform.Archive.Journal.RemoveAt(number - 1),
            },
            fault,
            number < 7 ? Unverifiable : Identical,
            Unverifiable
        );

    [Fact]
    public void A_lost_file_is_named()
    {
        var lost = ((FileSent)platform.Archive.Journal[6].Entry.Input).Original;
        var blobs = new InMemoryBlobStore();
        foreach (var (hash, _) in platform.Archive.RequiredBlobs().Where(blob => blob.Hash != lost))
            blobs.Put(platform.Blobs.Get(hash));

        var verification = platform.Archive.Verify(blobs);

        Assert.Contains("submission 7 (returns.csv, from Acme)", Assert.Single(verification.Faults));
        Assert.Equal([Identical, Unverifiable], verification.Results());
    }

    [Fact]
    public void An_altered_release_is_named() =>
        AssertFails(
            platform.Archive.WithRelease(2, release => release with { ApprovedBy = "someone else" }),
            "Release 2024Q4-v2 has been altered",
            Identical,
            Unverifiable
        );

    [Fact]
    public void An_altered_release_with_a_recomputed_hash_breaks_the_chain() =>
        AssertFails(
            platform.Archive.WithRelease(1, release => (release with { ApprovedBy = "someone else" }).WithHash()),
            "The release before 2024Q4-v2",
            Identical,
            Unverifiable
        );

    [Fact]
    public void A_missing_release_breaks_the_chain() =>
        AssertFails(
            platform.Archive with
            {
                Releases = platform.Archive.Releases.RemoveAt(0),
            },
            "The release before 2024Q4-v2",
            Unverifiable
        );

    [Fact]
    public void A_figure_that_the_replay_does_not_reproduce_is_reported_with_both_values()
    {
        var verification = platform
            .Archive.WithRelease(2, release => Miscalculated(release, platform.Blobs))
            .Verify(platform.Blobs);

        Assert.False(verification.Passed);
        Assert.Contains(
            "GBP LOW return for 2024-12 is 0.5, and the replay gives 0.013",
            verification.Releases[1].Difference
        );
    }

    [Fact]
    public void A_release_by_an_earlier_engine_is_reproduced_if_the_figures_agree() =>
        Assert.True(
            platform
                .Archive.WithRelease(2, release => (release with { Engine = EarlierEngine }).WithHash())
                .Verify(platform.Blobs)
                .Passed
        );

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_recalculation_and_restatement_excuse_a_wrong_release_only_if_an_earlier_engine_made_it(bool earlier)
    {
        var mistaken = new TestPlatform().SendFromAll(TrackRecord());
        var release = Approval.CreateRelease(
            mistaken.Pipeline.Publication,
            mistaken.Drafts[0],
            "abe",
            default,
            earlier ? EarlierEngine : Engine.Version
        );
        mistaken.ApplyRelease(Miscalculated(release, mistaken.Blobs));
        Assert.Equal([Differs], mistaken.Verify().Results());

        mistaken.Given(new RecalculationRequested(), manager: null).Approve();

        Assert.Equal([earlier ? Corrected : Differs, Identical], mistaken.Verify().Results());
        Assert.Equal(earlier, mistaken.Verify().Passed);
    }

    [Fact]
    public void A_file_that_an_earlier_engine_refused_stays_refused_even_if_it_can_now_be_read()
    {
        var pipeline = new InMemoryPipeline(platform.Blobs);
        var refusal = platform.Archive.Journal[5].Verdicts![0] with
        {
            Outcome = Outcome.Refused,
            Engine = EarlierEngine,
        };
        ImmutableList<EntryRecord> journal =
        [
            .. platform.Archive.Journal.Take(6).Select(record => pipeline.Process(record.Entry, [refusal])),
        ];
        var archive = new Archive(journal, [pipeline.Publish(pipeline.Publication.Board.Drafts[0], "abe", default)]);

        Assert.Equal(2, archive.Releases[0].Sufficiency.Managers);
        Assert.True(archive.Verify(platform.Blobs).Passed);
    }

    [Fact]
    public void A_forged_refusal_cannot_take_a_file_out_of_a_release() =>
        Assert.False(
            platform
                .Archive.WithEntry(7, record =>
                    record with
                    {
                        Verdicts = [record.Verdicts![0] with { Outcome = Outcome.Refused, Engine = EarlierEngine }],
                    }
                )
                .Verify(platform.Blobs)
                .Passed
        );

    private static Release Miscalculated(Release release, BlobStore blobs)
    {
        var indices = blobs.Load(release.Figures).Indices;
        var wrong = indices[0] with
        {
            Months = [.. indices[0].Months.SkipLast(1), indices[0].Months[^1] with { Return = 0.5 }],
        };
        return (release with { Figures = blobs.Store(new Figures(indices.SetItem(0, wrong))) }).WithHash();
    }

    private void AssertFails(Archive archive, string fault, params Reproduction[] results)
    {
        var verification = archive.Verify(platform.Blobs);

        Assert.False(verification.Passed);
        Assert.Contains(fault, verification.Faults[0]);
        Assert.Equal(results, verification.Results());
    }
}
