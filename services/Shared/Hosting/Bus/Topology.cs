using System.Text.Json;

namespace Mpi.Hosting;

/// <summary>Every exchange and queue, and what is bound to what. The names are a contract.</summary>
internal static class Topology
{
    private static readonly Type[] Entered = [typeof(SubmissionReceived), typeof(DecisionRecorded)];
    private static readonly Type[] Validated = [typeof(SubmissionAccepted), typeof(SubmissionRejected), typeof(DecisionApplied)];

    private static readonly Dictionary<string, Type> Types =
        Enum.GetValues<Role>().SelectMany(OutcomesFor).Append(typeof(IndexPublished)).Distinct().ToDictionary(ExchangeOf);

    public static IEnumerable<string> Exchanges => Types.Keys;

    public static Type[] OutcomesFor(Role role) => role switch
    {
        Role.Ingestion => [.. Validated, typeof(DraftsPrepared), typeof(ReleaseApproved)],
        Role.Validation => Entered,
        Role.Returns => Validated,
        Role.Composites => [typeof(PortfolioReturnsCalculated)],
        Role.Risk => [typeof(CompositesCalculated)],
        Role.Publication => [typeof(MandatesClassified)],
        _ => [.. Entered, .. Validated, typeof(DraftsPrepared), typeof(ReleaseApproved)],
    };

    public static string NameOf(Role role) => role.ToString().ToLowerInvariant();

    public static string QueueOf(Role role) => $"mpi.{NameOf(role)}";

    /// <summary>Where MassTransit puts a message whose consumer has failed.</summary>
    public static string FailuresOf(Role role) => $"{QueueOf(role)}_error";

    public static string RequestsOf(Role role) => $"{QueueOf(role)}.requests";

    public static Uri AddressOf(Role role) => new($"exchange:{RequestsOf(role)}");

    public static string ExchangeOf(Type message) => $"mpi.{JsonNamingPolicy.KebabCaseLower.ConvertName(message.Name)}";

    public static Type TypeOf(string exchange) => Types[exchange];
}
