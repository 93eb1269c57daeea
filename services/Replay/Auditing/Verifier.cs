using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>
/// Checks the hashes of an archive, and recomputes each of its releases from the original files. It writes nothing.
/// </summary>
internal sealed class Verifier(Archive archive, BlobStore stored, Action<string> progress)
{
    private readonly InMemoryPipeline pipeline = new(new InMemoryBlobStore(stored));

    /// <param name="trustedKeys">If given, each release must be signed by one of these keys, or by one that they endorse.</param>
    public Verification Verify(IReadOnlyList<string>? trustedKeys = null)
    {
        List<Damage> damage = [.. CheckJournalHashes(), .. CheckReleaseHashes(), .. CheckBlobs()];

        // Releases from before the first damaged entry can still be recomputed.
        var lastIntactEntry = damage.Select(item => item.FirstEntry - 1).Append(archive.Journal.Count).Min();
        var checks = ReplayUpTo(lastIntactEntry);

        var intactReleases = checks.ConvertAll(check => check.Release);
        var signatureFaults = new SignatureVerifier(archive.Signing, stored, trustedKeys).FindFaults(intactReleases);

        return new Verification(
            [
                .. archive.Releases.Select(release =>
                    FinalCheck(release, checks) with
                    {
                        Signature = archive.Signing.SignatureOf(release),
                    }
                ),
            ],
            [.. damage.Select(item => item.Message), .. signatureFaults]
        );
    }

    /// <summary>Replays the journal, pausing at each release's cut (its last entry) to compare the release.</summary>
    private List<ReleaseCheck> ReplayUpTo(long lastEntry)
    {
        var checks = new List<ReleaseCheck>();
        var releasesByCut = archive.Releases.Where(release => release.Cut <= lastEntry).GroupBy(release => release.Cut);
        foreach (var releases in releasesByCut.OrderBy(group => group.Key))
        {
            EntryRecord[] records = [.. archive.Journal.Take((int)pipeline.Journal.Head..(int)releases.Key)];
            pipeline.ProcessBatch(records, entry =>
                progress($"Replaying entry {entry.Number:N0} of {archive.Journal.Count:N0}")
            );
            checks.AddRange(releases.Select(Recompute));
        }

        return checks;
    }

    private ReleaseCheck FinalCheck(Release release, List<ReleaseCheck> checks)
    {
        if (checks.Find(candidate => candidate.Release == release) is not { } check)
            return new ReleaseCheck(release, Reproduction.Unverifiable);

        return IsCorrected(check, checks) ? check with { Result = Reproduction.Corrected } : check;
    }

    private IEnumerable<Damage> CheckBlobs()
    {
        var required = archive.RequiredBlobs().DistinctBy(blob => blob.Hash).ToList();
        var isIntact = ParallelRunner.Run(required, _ => 0, IsIntact);
        return required
            .Where((_, index) => !isIntact[index])
            .Select(blob => new Damage(FirstUse(blob.Hash), $"{blob.What} is missing or has been altered."));
    }

    private IEnumerable<Damage> CheckJournalHashes()
    {
        var previousHash = "";
        foreach (var (index, entry) in archive.Journal.Select(record => record.Entry).Index())
        {
            if (entry.Number != index + 1)
            {
                yield return new Damage(index + 1, $"Journal entry {index + 1} is missing or has been altered.");
                yield break;
            }

            if (entry.WithChainedHash(previousHash).Hash != entry.Hash)
                yield return new Damage(
                    entry.Number,
                    $"Journal entry {entry.Number} has been altered. It now says: {entry.Input.Describe()}."
                );
            previousHash = entry.Hash;
        }
    }

    private IEnumerable<Damage> CheckReleaseHashes()
    {
        foreach (var (release, previous) in archive.Releases.Zip(archive.Releases.Prepend(null)))
        {
            var firstEntry = (previous?.Cut ?? 0) + 1;
            if (release.WithHash().Hash != release.Hash)
                yield return new Damage(
                    Math.Max(1, Math.Min(firstEntry, release.Cut)),
                    $"Release {release.Id} has been altered."
                );
            else if (release.PreviousHash != previous?.Hash)
                yield return new Damage(
                    Math.Min(firstEntry, release.Cut),
                    $"The release before {release.Id} is missing or has been altered."
                );
            else if (release.Cut > archive.Journal.Count)
                yield return new Damage(
                    archive.Journal.Count + 1,
                    $"Release {release.Id} takes in {release.Cut} entries, and the journal has fewer."
                );
        }
    }

    private bool IsIntact((string Hash, string What) blob)
    {
        progress($"Checking: {blob.What}");
        try
        {
            stored.Get(blob.Hash);
            return true;
        }
        catch (DamagedBlobException)
        {
            return false;
        }
    }

    /// <summary>The first journal entry that depends on a blob. The blob belongs to an entry or a release.</summary>
    private long FirstUse(string hash)
    {
        if (archive.Journal.Find(record => record.Entry.Input.Attachments().Contains(hash)) is { } first)
            return first.Entry.Number;

        var owner = archive.Releases.Find(release =>
            release.Figures.Hash == hash || release.Admissions.Hash == hash || release.Changes.Hash == hash
        );
        return Math.Max(1, owner!.Cut);
    }

    private ReleaseCheck Recompute(Release recorded)
    {
        var difference = "The replay gives no such release.";
        if (pipeline.Publication.Board.Drafts.Find(draft => draft.Release == recorded.Id) is { } draft)
        {
            var replayed = Approval.CreateRelease(
                pipeline.Publication,
                draft,
                recorded.ApprovedBy,
                recorded.ApprovedAt,
                recorded.Engine
            );
            difference = DescribeDifference(recorded, replayed);
        }

        // The recorded release is applied even if it differs, because later releases were built on it.
        pipeline.ApplyRelease(recorded);
        return difference is null
            ? new ReleaseCheck(recorded, Reproduction.Identical)
            : new ReleaseCheck(
                recorded,
                Reproduction.Differs,
                recorded.Engine == Engine.Version ? difference : $"{difference} Engine {recorded.Engine} made it."
            );
    }

    private string? DescribeDifference(Release recorded, Release replayed)
    {
        var blobs = pipeline.Blobs;
        var changes = Restatement.Compare(
            blobs.Load(recorded.Figures),
            blobs.Load(replayed.Figures),
            [],
            0,
            pipeline.Journal.Methodology
        );
        if (changes is [var first, ..])
        {
            var month = first.Month is null ? "" : $" for {first.Month}";
            return $"{changes.Count:N0} figures differ. "
                + $"The {first.Currency} {first.Category} {first.Figure}{month} "
                + $"is {first.Old?.ToString("R") ?? "absent"}, and the replay gives {first.New?.ToString("R") ?? "none"}.";
        }

        var recordedParts = Parts(recorded);
        var replayedParts = Parts(replayed);
        var differing = recordedParts
            .Keys.Where(part => Json.Hash(recordedParts[part]) != Json.Hash(replayedParts[part]))
            .ToList();
        return differing.Count > 0 ? $"It differs in its {string.Join(", ", differing)}." : null;

        // Deserialised contents are compared, because a later version may lay out the stored bytes differently. Causes
        // are left out, because corrected code finds a change at an earlier entry than the recalculation that first
        // revealed it.
        Dictionary<string, object?> Parts(Release release) =>
            new()
            {
                ["figures"] = blobs.Load(release.Figures),
                ["admissions"] = blobs.Load(release.Admissions),
                ["changes"] = blobs.Load(release.Changes).Select(change => change with { Causes = [] }),
                ["inputs"] = release.InputsHash,
                ["decisions"] = new { release.DecisionsHash, release.FourEyes },
                ["methodology"] = new { release.MethodologyHash, release.MethodologyVersion },
                ["sufficiency"] = release.Sufficiency,
                ["place among the releases"] = new
                {
                    release.Sequence,
                    release.Supersedes,
                    release.PreviousHash,
                },
            };
    }

    private bool IsCorrected(ReleaseCheck check, List<ReleaseCheck> checks) =>
        check.Result == Reproduction.Differs
        && check.Release.Engine != Engine.Version
        && checks.Exists(later =>
            later.Result == Reproduction.Identical
            && archive.Journal.Exists(record =>
                record.Entry.Input is RecalculationRequested
                && record.Entry.Number > check.Release.Cut
                && record.Entry.Number <= later.Release.Cut
            )
        );

    /// <summary>Something missing or altered, and the first entry that it affects.</summary>
    private sealed record Damage(long FirstEntry, string Message);
}
