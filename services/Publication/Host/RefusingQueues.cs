using Mpi.Hosting;

namespace Mpi.Publication.Host;

/// <summary>Finds the subscribers' queues that refused a release. The broker's refusal does not name them.</summary>
internal sealed class RefusingQueues(BrokerManagement management, TimeProvider clock)
{
    private const string Remedy = "The other subscribers received it. Its owner can catch up from /api/v1/feed.";

    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(2);

    /// <summary>How long a refusal is reported when there is no way to see that the queue has been emptied.</summary>
    private static readonly TimeSpan UnnamedReportTime = TimeSpan.FromDays(1);

    private ImmutableList<string> fullQueues = [];
    private readonly DateTimeOffset startedAt = clock.GetUtcNow();
    private long? lastCheck;
    private RefusedRelease? lastNamed;

    /// <summary>One warning for each queue that is still full.</summary>
    public async Task<ImmutableList<string>> DescribeAsync(RefusedRelease? refused, CancellationToken cancellationToken)
    {
        if (refused is null)
            return [];

        if (!management.IsConfigured)
            return Unnamed(refused, $"Set {BrokerManagement.Setting} to have it named.");

        if (lastCheck is not { } last || clock.GetElapsedTime(last) > CheckInterval)
        {
            fullQueues =
            [
                .. (await management.QueuesAsync(cancellationToken)).Where(IsFull).Select(queue => queue.Name),
            ];
            lastCheck = clock.GetTimestamp();
        }

        if (!fullQueues.IsEmpty)
            lastNamed = refused;
        else if (lastNamed != refused && refused.At > startedAt)
            return Unnamed(refused, "Look for a queue with a reject-publish policy.");

        return fullQueues.ConvertAll(queue =>
            $"The subscriber's queue {queue} is full, and refused {refused.Release}. {Remedy}"
        );
    }

    private ImmutableList<string> Unnamed(RefusedRelease refused, string advice) =>
        clock.GetUtcNow() - refused.At > UnnamedReportTime
            ? []
            : [$"A subscriber's queue refused {refused.Release}. {Remedy} {advice}"];

    /// <remarks>
    /// The broker reports no sizes here, so a queue that is limited by bytes, or by a policy, counts as full while it
    /// holds any message.
    /// </remarks>
    private static bool IsFull(BrokerQueue queue)
    {
        if (!$"{queue.Arguments?["x-overflow"]}".StartsWith("reject-publish", StringComparison.Ordinal))
            return false;

        var limit =
            long.TryParse($"{queue.Arguments!["x-max-length"]}", out var length)
            && !queue.Arguments.ContainsKey("x-max-length-bytes")
                ? length
                : 1;
        return queue.Messages >= limit;
    }
}
