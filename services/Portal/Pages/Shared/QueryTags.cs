using Microsoft.AspNetCore.Html;

namespace Mpi.Portal.Pages;

/// <summary>Renders the status labels of queries, and of the files in their conversations.</summary>
internal static class QueryTags
{
    /// <summary>The warning colour marks the queries that wait for the reader's side.</summary>
    public static IHtmlContent Of(QueryStatus status, Caller reader) =>
        status switch
        {
            QueryStatus.AwaitingManager when reader.IsStaff => StatusTag.Of("", "Waiting for the manager"),
            QueryStatus.AwaitingManager => StatusTag.Of("warn", "Waiting for your answer"),
            QueryStatus.Answered => StatusTag.Of(reader.IsStaff ? "warn" : "", "Answered"),
            _ => StatusTag.Of("good", "Closed"),
        };

    public static IHtmlContent Of(Outcome? outcome) =>
        outcome switch
        {
            null => StatusTag.Of("", "Being checked"),
            Outcome.Accepted => StatusTag.Of("good", "Accepted"),
            Outcome.Refused => StatusTag.Of("bad", "Refused"),
            _ => StatusTag.Of("", $"{outcome}"),
        };
}
