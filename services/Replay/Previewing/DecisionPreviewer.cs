using Mpi.Ingestion.Domain;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>Works out what a decision would change, by applying it to an in-memory copy of the platform.</summary>
/// <param name="archive">The journal up to the drafts' cut, fully processed, and the releases made by then.</param>
/// <param name="stored">The platform's blobs, which are only read.</param>
internal sealed class DecisionPreviewer(Archive archive, PendingDrafts pending, BlobStore stored)
{
    private const int MaxListedChecks = 10;

    /// <returns>The effect, or the reason why the platform would refuse the decision.</returns>
    public Result<DecisionEffect> Preview(NewDecision decision, string by, DateTimeOffset now)
    {
        var manager = decision.Manager;
        if (decision.Input is SubmissionDecision aboutSubmission)
        {
            var submission = StateOf(aboutSubmission.Submission);
            if (submission.Check(aboutSubmission) is { } refused)
                return refused;

            manager = submission.Arrival!.Manager;
        }

        var pipeline = InMemoryPipeline.Resume(archive, pending, new InMemoryBlobStore(stored));
        var command = new JournalCommand(manager, decision.Input, by, decision.Reason);
        if (pipeline.CheckPreconditions(command, now) is { } refusal)
            return refusal;

        try
        {
            return Apply(command, pipeline, now);
        }
        catch (RefusedException exception)
        {
            return new Refusal(exception.Message);
        }
    }

    private static IEnumerable<string> CategoryChanges(List<IndexConstituent> before, List<IndexConstituent> after)
    {
        var earlier = before.ToDictionary(constituent => (constituent.Manager, constituent.OriginalKey));
        foreach (var constituent in after)
        {
            var (manager, mandate) = (constituent.Manager, constituent.Mandate);
            var oldCategory = earlier
                .GetValueOrDefault((manager, constituent.OriginalKey))
                ?.Risk.Latest?.Category.ToString();
            var newCategory = constituent.Risk.Latest?.Category.ToString();
            if (oldCategory != newCategory)
                yield return $"{manager}: {mandate} would measure {newCategory ?? "nothing"}, not {oldCategory ?? "nothing"}.";
        }
    }

    private static List<string> OpenChecks(InMemoryPipeline pipeline) =>
        [
            .. pipeline
                .Publication.Board.Drafts.SelectMany(draft => draft.OpenChecks(pipeline.Blobs))
                .Select(check => check.Message),
        ];

    private static IEnumerable<string> DescribeChecks(string verb, IEnumerable<string> messages)
    {
        var all = messages.ToList();
        foreach (var message in all.Take(MaxListedChecks))
            yield return $"This check would {verb}: {message}";
        if (all.Count > MaxListedChecks)
            yield return $"{all.Count - MaxListedChecks:N0} more checks would {verb}.";
    }

    private DecisionEffect Apply(JournalCommand command, InMemoryPipeline pipeline, DateTimeOffset now)
    {
        var figuresBefore = pipeline.ProjectedFigures;
        var constituentsBefore = pipeline.Constituents;
        var checksBefore = OpenChecks(pipeline);

        var records = pipeline.Record(command, now);

        var checksAfter = OpenChecks(pipeline);
        var changes = Restatement.Compare(
            figuresBefore,
            pipeline.ProjectedFigures,
            [],
            records[0].Entry.Number,
            pipeline.Journal.Methodology
        );
        ImmutableList<string> notes =
        [
            .. ValidationChanges(records),
            .. CategoryChanges(constituentsBefore, pipeline.Constituents),
            .. DescribeChecks("close", checksBefore.Except(checksAfter)),
            .. DescribeChecks("open", checksAfter.Except(checksBefore)),
        ];
        return new DecisionEffect(changes, notes, records.Exists(record => record.Restates));
    }

    private SubmissionState StateOf(long submission)
    {
        var entries = archive.Journal.ConvertAll(record => record.Entry);
        var abandoned = entries.Select(entry => (entry.Input as EntryAbandoned)?.Entry).ToHashSet();
        return new SubmissionState
        {
            Arrival = entries.Find(entry => entry.Number == submission && entry.Input is FileSent),
            Voided = entries.Exists(entry =>
                entry.Input == new SubmissionVoided(submission) && !abandoned.Contains(entry.Number)
            ),
        };
    }

    private IEnumerable<string> ValidationChanges(List<EntryRecord> newRecords)
    {
        var earlierResults = archive
            .Journal.SelectMany(record => record.Verdicts!)
            .ToLookup(result => result.Submission);
        foreach (var result in newRecords.SelectMany(record => record.Verdicts!))
        {
            var before = earlierResults[result.Submission].Last().Outcome;
            if (before != result.Outcome)
                yield return $"Submission {result.Submission} was {Describe(before)}, and would be {Describe(result.Outcome)}.";
        }

        static string Describe(Outcome outcome) => outcome.ToString().ToLowerInvariant();
    }
}
