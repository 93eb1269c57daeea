using Mpi.Ingestion.Domain;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>Shows what a decision would change, by applying it to an in-memory copy of the platform.</summary>
internal static class DecisionPreview
{
    public static async Task<int> ShowAsync(CommandContext context, NewDecision decision)
    {
        var pending = await context.Portal.DraftsAsync();
        var archive = await ArchiveDownload.FetchAsync(context, pending.Cut);
        var pipeline = InMemoryPipeline.Resume(archive, pending, new InMemoryBlobStore(context.Portal.Blobs));
        var manager = ManagerOf(decision, archive);
        var figuresBefore = pipeline.ProjectedFigures;
        var constituentsBefore = pipeline.Constituents;

        context.WriteStatus("Calculating the effects.");
        var command = new JournalCommand(manager, decision.Input, "preview", decision.Reason ?? "preview");
        if (pipeline.CheckPreconditions(command, DateTimeOffset.UtcNow) is { } refusal)
            throw new RefusedException(refusal.Because);

        var records = pipeline.Record(command, DateTimeOffset.UtcNow);
        WriteValidationChanges(context, archive.Journal, records);
        WriteCategoryChanges(context, constituentsBefore, pipeline.Constituents);

        // The text table lists only returns. CSV and JSON list every figure that changes.
        var changes = Restatement.Compare(
            figuresBefore,
            pipeline.ProjectedFigures,
            [],
            records[0].Entry.Number,
            pipeline.Journal.Methodology
        );
        context.WriteResult(
            CommonSheets.Changes(changes.Where(change => context.Format != Format.Table || change.Figure == "return"))
        );
        var conclusion = records.Exists(record => record.Restates)
            ? "Published figures would be restated."
            : "No restatement would be needed.";
        context.WriteNote($"{changes.Count:N0} figures, published or in draft, would change. {conclusion}");
        return Tool.ExitSuccess;
    }

    /// <summary>A decision about a submission belongs to the manager who sent that submission.</summary>
    private static string? ManagerOf(NewDecision decision, Archive archive)
    {
        if (decision.Input is not SubmissionDecision { Submission: var number })
            return decision.Manager;

        var abandoned = archive.Journal.Select(record => (record.Entry.Input as EntryAbandoned)?.Entry).ToHashSet();
        var submission = new SubmissionState
        {
            Arrival = archive
                .Journal.Find(record => record.Entry.Number == number && record.Entry.Input is FileSent)
                ?.Entry,
            Voided = archive.Journal.Exists(record =>
                record.Entry.Input == new SubmissionVoided(number) && !abandoned.Contains(record.Entry.Number)
            ),
        };
        return submission.Check((SubmissionDecision)decision.Input) is { } refusal
            ? throw new RefusedException(refusal.Because)
            : submission.Arrival!.Manager;
    }

    private static void WriteValidationChanges(
        CommandContext context,
        IEnumerable<EntryRecord> journal,
        IEnumerable<EntryRecord> newRecords
    )
    {
        var earlierResults = journal.SelectMany(record => record.Verdicts!).ToLookup(result => result.Submission);
        foreach (var result in newRecords.SelectMany(record => record.Verdicts!))
        {
            var before = earlierResults[result.Submission].Last().Outcome;
            if (before != result.Outcome)
                context.WriteNote(
                    $"Submission {result.Submission} was {CommandSyntax.FormatValue(before)}, "
                        + $"and would be {CommandSyntax.FormatValue(result.Outcome)}."
                );
        }
    }

    private static void WriteCategoryChanges(
        CommandContext context,
        List<IndexConstituent> before,
        List<IndexConstituent> after
    )
    {
        var earlier = before.ToDictionary(constituent => (constituent.Manager, constituent.Mandate));
        foreach (var constituent in after)
        {
            var (manager, mandate) = (constituent.Manager, constituent.Mandate);
            var oldCategory = earlier.GetValueOrDefault((manager, mandate))?.Risk.Latest?.Category;
            var newCategory = constituent.Risk.Latest?.Category;
            if (oldCategory != newCategory)
                context.WriteNote(
                    $"{manager}: {mandate} would measure {newCategory?.ToString() ?? "nothing"}, not {oldCategory?.ToString() ?? "nothing"}."
                );
        }
    }
}
