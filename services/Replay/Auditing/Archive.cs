using Mpi.History;
using Mpi.Performance;

namespace Mpi.Replay;

/// <summary>
/// The journal and the releases up to some entry. Together with the original files, they are enough to reproduce every
/// figure.
/// </summary>
internal sealed record Archive(ImmutableList<EntryRecord> Journal, ImmutableList<Release> Releases)
{
    /// <summary>The keys and the releases' signatures. A replay checks them, and needs no private key.</summary>
    public SigningRecord Signing { get; init; } = SigningRecord.Empty;

    /// <summary>One of the archive's releases, with the releases before it and the entries that it takes in.</summary>
    public Archive UpTo(Release release) =>
        this with
        {
            Journal = Journal.FindAll(record => record.Entry.Number <= release.Cut),
            Releases = Releases.FindAll(earlier => earlier.Sequence <= release.Sequence),
        };

    /// <summary>
    /// Cuts the journal at the first gap after the last release, which may be an entry that has not reached the portal
    /// yet. An earlier gap is kept for the verifier to report.
    /// </summary>
    public Archive WithoutEntriesAfterGap()
    {
        var lastReleasedEntry = Releases.LastOrDefault()?.Cut;
        var journal = Journal.TakeWhile(
            (record, index) => record.Entry.Number == index + 1 || index < lastReleasedEntry
        );
        return this with { Journal = [.. journal] };
    }

    /// <summary>
    /// Lists every blob that a replay needs and cannot recompute, with a description for error messages.
    /// </summary>
    public IEnumerable<(string Hash, string What)> RequiredBlobs()
    {
        var neverUsed = AbandonedBeforeAnyRelease();
        foreach (var entry in Journal.Select(record => record.Entry).Where(entry => !neverUsed.Contains(entry.Number)))
        {
            if (entry.Input is not FileSent file)
            {
                foreach (var hash in entry.Input.Attachments())
                    yield return (hash, $"A file kept with entry {entry.Number} ({entry.Input.Describe()})");
                continue;
            }

            yield return (file.Original, $"The file of submission {entry.Number} ({file.Name}, from {entry.Manager})");
            if (file.Decrypted is { } decrypted)
                yield return (
                    decrypted,
                    $"The decrypted file of submission {entry.Number} ({file.Name}, from {entry.Manager})"
                );
        }

        foreach (var release in Releases)
        {
            yield return (release.Figures.Hash, $"The table of figures of {release.Id}");
            yield return (release.Admissions.Hash, $"The list of admissions of {release.Id}");
            yield return (release.Changes.Hash, $"The list of changes of {release.Id}");
        }
    }

    /// <summary>The entries that a replay passes over, because no release was made before they were abandoned.</summary>
    private HashSet<long> AbandonedBeforeAnyRelease() =>
        [
            .. from record in Journal
            let abandonment = Abandonment.Of(record.Entry)
            where
                abandonment is not null
                && !Releases.Exists(release => abandonment.Entry <= release.Cut && release.Cut < abandonment.RecordedAs)
            select abandonment.Entry,
        ];
}
