using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>Shows what a decision would change. The calculation runs here, on data that the portal supplies.</summary>
internal static class DecisionPreview
{
    private const string Placeholder = "preview";

    public static async Task<int> ShowAsync(CommandContext context, NewDecision decision)
    {
        var pending = await context.Portal.DraftsAsync();
        var archive = await ArchiveDownload.FetchAsync(context, pending.Cut);

        context.WriteStatus("Calculating the effects.");
        var previewer = new DecisionPreviewer(archive, pending, context.Portal.Blobs);
        var withReason = decision with { Reason = decision.Reason ?? Placeholder };
        var (effect, refusal) = previewer.Preview(withReason, by: Placeholder, DateTimeOffset.UtcNow);
        if (effect is null)
            throw new RefusedException(refusal!);

        // The text table lists only returns. CSV and JSON list every figure that changes.
        var listed = effect.Changes.Where(change => context.Format != Format.Table || change.Figure == "return");
        effect.Notes.ForEach(context.WriteNote);
        context.WriteResult(CommonSheets.Changes(listed));
        context.WriteNote(effect.Conclusion);
        return Tool.ExitSuccess;
    }
}
