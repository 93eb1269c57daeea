using System.Text;
using System.Text.RegularExpressions;
using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>The checks that <see cref="IntegrityMonitor"/> runs. Each problem is described with its remedy.</summary>
internal sealed partial class IntegrityChecks(ReadModelQueries readModels, PostgresBlobStore blobs, IBus bus)
{
    private const string RebuildRemedy = "Run `mpi replay --rebuild`, and then `mpi replay --verify`.";

    /// <summary>Finds the damaged or missing content that the journal, a release or the current results need.</summary>
    public async Task<ImmutableDictionary<string, string>> FindDamagedContentAsync(CancellationToken cancellationToken)
    {
        var releases = await readModels.ReleasesAsync(cancellationToken);
        var journal = await readModels.JournalAsync(cancellationToken);
        var damaged = (await blobs.FindDamagedAsync(cancellationToken)).ToHashSet();

        var problems = ImmutableDictionary.CreateBuilder<string, string>();
        foreach (
            var (hash, what) in new Archive([.. journal], [.. releases]).RequiredBlobs().DistinctBy(blob => blob.Hash)
        )
        {
            if (damaged.Remove(hash) || !blobs.Exists(hash))
                problems[hash] = $"{what} is damaged. Repair it from an intact copy, with `mpi repair FILE`.";
        }

        if (damaged.Count == 0)
            return problems.ToImmutable();

        foreach (
            var records in journal
                .Where(record => record.Entry.Manager is not null)
                .GroupBy(record => record.Entry.Manager)
        )
        {
            var results = records.LastOrDefault(record => record.Contribution is not null)?.Contribution;
            var validations = records
                .SelectMany(record => record.Verdicts ?? [])
                .Reverse()
                .DistinctBy(result => result.Submission);
            foreach (var hash in DamagedParts(Json.Write(new { results, validations }), damaged))
                problems[hash] = $"A calculated result of {records.Key} is damaged. Run `mpi repair`.";
        }

        return problems.ToImmutable();
    }

    /// <summary>Checks the portal's releases against their hashes, and its results against the latest release.</summary>
    public async Task<ImmutableList<string>> FindReadModelFaultsAsync(CancellationToken cancellationToken)
    {
        var releases = await readModels.ReleasesAsync(cancellationToken);
        if (releases is not [var first, ..] || releases[^1].Sequence != releases.Count)
            return [];

        var latest = releases[^1];
        var authentic = (
            await bus.TryRequestAsync<ReadResults, CurrentResults>(
                Role.Publication,
                new(),
                TimeSpan.FromSeconds(5),
                cancellationToken
            )
        )?.Published;
        var altered = releases.Where(
            (release, index) =>
                release.WithHash().Hash != release.Hash
                || release.PreviousHash != releases.ElementAtOrDefault(index - 1)?.Hash
                || (release.Sequence == authentic?.Sequence && release.Hash != authentic.Hash)
        );
        if (altered.FirstOrDefault() is { } suspect)
            return [$"The portal's copy of {suspect.Id} differs from what was published. {RebuildRemedy}"];

        try
        {
            if (await ResultsReader.ReadAsync(readModels, latest, blobs, cancellationToken) is not { } results)
                return [];

            var figures = IndexCalculator.Calculate(
                results.Constituents,
                latest.Id.Quarter,
                first.Id.Quarter,
                results.Methodology,
                FrozenHistory.Of(latest, results.Methodology, reopenedFrom: null, blobs)
            );
            return Restatement.Compare(blobs.Load(latest.Figures), figures, [], 0, results.Methodology).IsEmpty
                ? []
                :
                [
                    $"The portal's copy of the managers' results does not give the figures of {latest.Id}. {RebuildRemedy}",
                ];
        }
        catch (DamagedBlobException e)
        {
            return [$"The results behind {latest.Id} cannot be checked. {e.Message} Run `mpi replay --verify`."];
        }
    }

    [GeneratedRegex("\"([0-9a-f]{64})\"")]
    private static partial Regex QuotedHash();

    /// <summary>Follows the hashes in some JSON, and in the JSON that they refer to, and returns the damaged ones.</summary>
    private IEnumerable<string> DamagedParts(byte[] json, HashSet<string> damaged)
    {
        foreach (
            var hash in QuotedHash()
                .Matches(Encoding.UTF8.GetString(json))
                .Select(match => match.Groups[1].Value)
                .Distinct()
        )
        {
            if (damaged.Contains(hash))
            {
                yield return hash;
            }
            else if (blobs.Exists(hash) && blobs.Get(hash) is [(byte)'{', ..] content)
            {
                foreach (var part in DamagedParts(content, damaged))
                    yield return part;
            }
        }
    }
}
