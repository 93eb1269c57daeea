using Mpi.History;

namespace Mpi.Ingestion.Domain;

/// <summary>The plain-text email that tells the other side about a query, a reply, a closure or a reminder.</summary>
/// <remarks>Nobody's own text goes into the subject, which is a header.</remarks>
internal sealed record CorrespondenceEmail(string Subject, string Body)
{
    private const string HowToAnswer =
        "Answer in the portal, or send a corrected file. A reply to this email does not reach the query.";

    /// <param name="entry">The number of the message's journal entry.</param>
    /// <param name="portal">The portal's address, or null to leave the link out.</param>
    public static CorrespondenceEmail ForQuery(JournalCommand command, long entry, string? portal)
    {
        var number = CorrespondenceRules.QueryOf(command.Input) ?? entry;
        var link = Link(portal, $"/manager/queries/{number}");
        var greeting = $"To {command.Manager}";
        return command.Input switch
        {
            QueryRaised query => Create(
                $"Query {number} about {(query.Submission is { } file ? $"submission {file}" : "your returns")}",
                [greeting, $"{command.By} has a query{query.About()}:", query.Text, HowToAnswer, link]
            ),
            QueryReplied { FromManager: true } answer => Create(
                $"Query {number} has been answered",
                [$"{command.By} has answered for {command.Manager}:", answer.Text, link]
            ),
            QueryReplied reply => Create(
                $"Query {number} has a new message",
                [greeting, $"{command.By} has written:", reply.Text, HowToAnswer, link]
            ),
            QueryClosed closure => Create(
                $"Query {number} is closed",
                [greeting, $"{command.By} has closed the query:", closure.Text, link]
            ),
            _ => throw new ArgumentException("The command is not about a query.", nameof(command)),
        };
    }

    /// <inheritdoc cref="ForQuery" path="/param[@name='portal']"/>
    public static CorrespondenceEmail ForReminder(Deadline deadline, ManagerDelivery delivery, string? portal) =>
        Create(
            $"Reminder: please send your returns for {deadline.Quarter}",
            [
                $"To {delivery.Manager}",
                $"Your returns for {deadline.Quarter} {(delivery.Late ? "were" : "are")} due on {deadline.Day:dddd d MMMM yyyy}. "
                    + DeadlineNotice.DescribeStatus(delivery),
                "Send the file in the portal, by SFTP, or by email in a ZIP encrypted with your password.",
                Link(portal, "/manager"),
            ]
        );

    private static string? Link(string? portal, string path) => portal is null ? null : portal.TrimEnd('/') + path;

    private static CorrespondenceEmail Create(string subject, string?[] paragraphs) =>
        new(subject, string.Join("\n\n", paragraphs.OfType<string>()) + "\n");
}
