namespace Mpi.Bench;

/// <summary>
/// Measures HTTP latency with 32 clients. Each has its own connection and repeats one request as soon as it has read
/// the whole response.
/// </summary>
internal static class HttpLatency
{
    private const int Clients = 32;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(3),
        Duration = TimeSpan.FromSeconds(5);

    /// <returns>The 99th percentile, in milliseconds.</returns>
    public static async Task<double> TimeAsync(Uri address, CancellationToken cancellationToken)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var clock = Stopwatch.StartNew();
        double[] times =
        [
            .. (await Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => ReadAsync())))
                .SelectMany(latencies => latencies)
                .Order(),
        ];
        return Statistics.Percentile(times, 0.99);

        async Task<List<double>> ReadAsync()
        {
            var latencies = new List<double>();
            for (var start = clock.Elapsed; start < WarmUp + Duration; start = clock.Elapsed)
            {
                using var response = await http.GetAsync(
                    address,
                    HttpCompletionOption.ResponseHeadersRead,
                    cancellationToken
                );
                await response.EnsureSuccessStatusCode().Content.CopyToAsync(Stream.Null, cancellationToken);
                if (start > WarmUp)
                    latencies.Add((clock.Elapsed - start).TotalMilliseconds);
            }

            return latencies;
        }
    }
}
