using System.Text.Json;

namespace Mpi.Hosting;

/// <summary>
/// The names of all exchanges and queues, and the bindings between them. Deployed brokers and subscribers depend on
/// these names.
/// </summary>
internal static class Topology
{
    private static readonly Type[] JournalEvents = [typeof(SubmissionReceived), typeof(DecisionRecorded)];
    private static readonly Type[] ValidationEvents =
    [
        typeof(SubmissionAccepted),
        typeof(SubmissionRejected),
        typeof(DecisionApplied),
    ];

    private static readonly Dictionary<Type, string> ExchangeNames = new()
    {
        [typeof(SubmissionReceived)] = "mpi.submission-received",
        [typeof(DecisionRecorded)] = "mpi.decision-recorded",
        [typeof(SubmissionAccepted)] = "mpi.submission-accepted",
        [typeof(SubmissionRejected)] = "mpi.submission-rejected",
        [typeof(DecisionApplied)] = "mpi.decision-applied",
        [typeof(PortfolioReturnsCalculated)] = "mpi.portfolio-returns-calculated",
        [typeof(CompositesCalculated)] = "mpi.composites-calculated",
        [typeof(MandatesClassified)] = "mpi.mandates-classified",
        [typeof(DraftsPrepared)] = "mpi.drafts-prepared",
        [typeof(ReleaseApproved)] = "mpi.release-approved",
        [typeof(SigningChanged)] = "mpi.signing-changed",
        [typeof(IndexPublished)] = "mpi.index-published",
    };

    private static readonly Dictionary<string, Type> TypesByExchange = ExchangeNames.ToDictionary(
        pair => pair.Value,
        pair => pair.Key
    );

    public static IEnumerable<string> Exchanges => TypesByExchange.Keys;

    /// <summary>The event types that are routed to a service's queue.</summary>
    public static Type[] EventsConsumedBy(Role role) =>
        role switch
        {
            Role.Ingestion => [.. ValidationEvents, typeof(DraftsPrepared), typeof(ReleaseApproved)],
            Role.Validation => JournalEvents,
            Role.Returns => ValidationEvents,
            Role.Composites => [typeof(PortfolioReturnsCalculated)],
            Role.Risk => [typeof(CompositesCalculated)],
            Role.Publication => [typeof(MandatesClassified)],
            _ =>
            [
                .. JournalEvents,
                .. ValidationEvents,
                typeof(DraftsPrepared),
                typeof(ReleaseApproved),
                typeof(SigningChanged),
            ],
        };

    /// <summary>The name of the service's PostgreSQL schema, also used in the names of its queues.</summary>
    public static string NameOf(Role role) =>
        role switch
        {
            Role.Ingestion => "ingestion",
            Role.Validation => "validation",
            Role.Returns => "returns",
            Role.Composites => "composites",
            Role.Risk => "risk",
            Role.Publication => "publication",
            Role.Portal => "portal",
            _ => throw new ArgumentOutOfRangeException(nameof(role)),
        };

    /// <summary>The services that a service asks to resend their events when its own schema is empty.</summary>
    public static Role[] UpstreamOf(Role role) =>
        role switch
        {
            Role.Validation => [Role.Ingestion],
            Role.Returns => [Role.Validation],
            Role.Composites => [Role.Returns],
            Role.Risk => [Role.Composites],
            Role.Publication => [Role.Risk],
            Role.Portal => [Role.Ingestion, Role.Validation, Role.Publication],
            _ => [],
        };

    public static string QueueOf(Role role) => $"mpi.{NameOf(role)}";

    /// <summary>The error queue, where MassTransit puts a message whose consumer has failed.</summary>
    public static string ErrorQueueOf(Role role) => $"{QueueOf(role)}_error";

    /// <summary>The queue in which MassTransit puts a message that has no consumer.</summary>
    public static string SkippedQueueOf(Role role) => $"{QueueOf(role)}_skipped";

    public static string RequestQueueOf(Role role) => $"{QueueOf(role)}.requests";

    public static Uri AddressOf(Role role) => new($"exchange:{RequestQueueOf(role)}");

    /// <remarks>
    /// MassTransit also asks for the names of requests and interfaces. They are sent straight to a queue, so nothing
    /// depends on those names.
    /// </remarks>
    public static string ExchangeOf(Type message) =>
        ExchangeNames.GetValueOrDefault(message) ?? $"mpi.{JsonNamingPolicy.KebabCaseLower.ConvertName(message.Name)}";

    public static Type TypeOf(string exchange) => TypesByExchange[exchange];
}
