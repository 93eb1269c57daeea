using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

internal enum Reproduction
{
    Identical,
    Differs,

    /// <summary>An earlier engine made it, and a recorded recalculation has since led to a release that is reproduced.</summary>
    Corrected,

    /// <summary>Something that it was made from is damaged.</summary>
    Unverifiable,
}

internal sealed record ReleaseCheck(Release Release, Reproduction Result, string? Difference = null);

/// <param name="Faults">What has been altered or lost.</param>
internal sealed record Verification(ImmutableList<ReleaseCheck> Releases, ImmutableList<string> Faults)
{
    public bool Passed =>
        Faults.IsEmpty
        && Releases.TrueForAll(check => check.Result is Reproduction.Identical or Reproduction.Corrected);
}

/// <summary>Checks the hashes of an archive, and recomputes each of its releases from the original files. It writes nothing.</summary>
internal sealed class Verifier(Archive archive, BlobStore stored, Action<string> progress)
{
    private readonly InMemoryPipeline chain = new(new InMemoryBlobStore(stored));

    public Verification Verify()
    {
        List<(long From, string Fault)> faults = [.. BrokenEntries(), .. BrokenReleases()];
        var evidence = archive.Evidence().DistinctBy(blob => blob.Hash).ToList();
        faults.AddRange(
            evidence
                .Zip(ParallelRunner.Do(evidence, _ => 0, IsSound), (blob, isSound) => (blob, isSound))
                .Where(one => !one.isSound)
                .Select(one => (FirstUse(one.blob.Hash), $"{one.blob.What} is missing or has been altered."))
        );

        // What comes after damage cannot be recomputed, but what came before it can.
        var soundUpTo = faults.Select(fault => fault.From - 1).Append(archive.Journal.Count).Min();
        var checks = new List<ReleaseCheck>();
        var cuts = archive.Releases.Where(release => release.Cut <= soundUpTo).GroupBy(release => release.Cut);
        foreach (var cut in cuts.OrderBy(cut => cut.Key))
        {
            chain.TakeTogether([.. archive.Journal.Take((int)chain.Journal.Head..(int)cut.Key)], entry =>
                progress($"Replaying entry {entry.Number:N0} of {archive.Journal.Count:N0}")
            );
            checks.AddRange(cut.Select(Recompute));
        }

        return new Verification(
            [
                .. archive.Releases.Select(release =>
                    checks.Find(check => check.Release == release) is { } check
                        ? IsCorrected(check, checks)
                            ? check with
                            {
                                Result = Reproduction.Corrected,
                            }
                            : check
                        : new ReleaseCheck(release, Reproduction.Unverifiable)
                ),
            ],
            [.. faults.Select(fault => fault.Fault)]
        );
    }

    private IEnumerable<(long, string)> BrokenEntries()
    {
        var previous = "";
        foreach (var (index, entry) in archive.Journal.Select(record => record.Entry).Index())
        {
            if (entry.Number != index + 1)
            {
                yield return (index + 1, $"Journal entry {index + 1} is missing or has been altered.");
                yield break;
            }

            if (entry.SealedAfter(previous).Hash != entry.Hash)
                yield return (
                    entry.Number,
                    $"Journal entry {entry.Number} has been altered. It now says: {entry.Input.Describe()}."
                );
            previous = entry.Hash;
        }
    }

    private IEnumerable<(long, string)> BrokenReleases()
    {
        foreach (var (release, before) in archive.Releases.Zip(archive.Releases.Prepend(null)))
        {
            var from = (before?.Cut ?? 0) + 1;
            if (release.Sealed().Hash != release.Hash)
                yield return (Math.Max(1, Math.Min(from, release.Cut)), $"Release {release.Id} has been altered.");
            else if (release.PreviousHash != before?.Hash)
                yield return (
                    Math.Min(from, release.Cut),
                    $"The release before {release.Id} is missing or has been altered."
                );
            else if (release.Cut > archive.Journal.Count)
                yield return (
                    archive.Journal.Count + 1,
                    $"Release {release.Id} takes in {release.Cut} entries, and the journal has fewer."
                );
        }
    }

    private bool IsSound((string Hash, string What) blob)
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

    private long FirstUse(string hash) =>
        archive.Journal.Find(record => record.Entry.Input.Attachments().Contains(hash))?.Entry.Number
        ?? Math.Max(
            1,
            archive
                .Releases.Find(release =>
                    new[] { release.Figures.Hash, release.Admissions.Hash, release.Changes.Hash }.Contains(hash)
                )!
                .Cut
        );

    private ReleaseCheck Recompute(Release recorded)
    {
        var difference = chain.Publication.Board.Drafts.Find(draft => draft.Release == recorded.Id) is { } draft
            ? Difference(
                recorded,
                Approval.Seal(chain.Publication, draft, recorded.ApprovedBy, recorded.ApprovedAt, recorded.Engine)
            )
            : "The replay gives no such release.";

        // Later releases build on what was published, right or wrong.
        chain.Enact(recorded);
        return difference is null
            ? new ReleaseCheck(recorded, Reproduction.Identical)
            : new ReleaseCheck(
                recorded,
                Reproduction.Differs,
                recorded.Engine == Engine.Version ? difference : $"{difference} Engine {recorded.Engine} made it."
            );
    }

    private string? Difference(Release recorded, Release replayed)
    {
        var blobs = chain.Blobs;
        if (
            Restatement.Compare(
                blobs.Load(recorded.Figures),
                blobs.Load(replayed.Figures),
                [],
                0,
                chain.Journal.Methodology
            )
            is [var first, ..] all
        )
        {
            return $"{all.Count:N0} figures differ. "
                + $"The {first.Currency} {first.Category} {first.Figure}{(first.Month is null ? "" : $" for {first.Month}")} "
                + $"is {first.Old?.ToString("R") ?? "absent"}, and the replay gives {first.New?.ToString("R") ?? "none"}.";
        }

        var (was, now) = (Parts(recorded), Parts(replayed));
        return was.Keys.Where(part => Json.Hash(was[part]) != Json.Hash(now[part])).ToList() is [_, ..] parts
            ? $"It differs in its {string.Join(", ", parts)}."
            : null;

        // Contents are compared, not the bytes that hold them, which a later version may lay out differently. Causes are left out
        // because corrected code finds a change at an earlier entry than the recalculation that first showed it.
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
}
