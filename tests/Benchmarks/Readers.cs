namespace Mpi.Bench;

/// <summary>32 clients, each on a connection of its own, ask for one address again as soon as they have its whole answer.</summary>
internal static class Readers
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
                .SelectMany(own => own)
                .Order(),
        ];
        return Statistics.Percentile(times, 0.99);

        async Task<List<double>> ReadAsync()
        {
            var own = new List<double>();
            for (var start = clock.Elapsed; start < WarmUp + Duration; start = clock.Elapsed)
            {
                using var response = await http.GetAsync(
                    address,
                    HttpCompletionOption.ResponseHeadersRead,
                    cancellationToken
                );
                await response.EnsureSuccessStatusCode().Content.CopyToAsync(Stream.Null, cancellationToken);
                if (start > WarmUp)
                    own.Add((clock.Elapsed - start).TotalMilliseconds);
            }

            return own;
        }
    }
}
