using Microsoft.AspNetCore.Html;

namespace Mpi.Portal.Pages;

/// <summary>Renders a draft's status as a label.</summary>
internal static class DraftStatusTag
{
    public static IHtmlContent Of(DraftReadiness readiness) =>
        readiness.Status switch
        {
            DraftStatus.Rejected => StatusTag.Of("bad", "Rejected"),
            DraftStatus.HeldUp => StatusTag.Of("bad", "Held up"),
            DraftStatus.OutOfDate => StatusTag.Of("warn", "Out of date"),
            DraftStatus.Incomplete => StatusTag.Of("warn", "Incomplete"),
            DraftStatus.Ready => StatusTag.Of("good", "Ready"),
            _ when readiness.OpenItems == 0 => StatusTag.Of("warn", "Not checked"),
            _ => StatusTag.Of("warn", $"{DisplayFormat.Count(readiness.OpenItems, "item")} to review"),
        };
}
