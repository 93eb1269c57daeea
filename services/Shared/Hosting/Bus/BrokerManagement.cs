using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Mpi.Hosting;

/// <summary>A queue as RabbitMQ's management API describes it.</summary>
/// <param name="Messages">Null until the broker has counted a new queue's messages.</param>
internal sealed record BrokerQueue(string Name, long? Messages, JsonObject? Arguments);

/// <summary>
/// A client for RabbitMQ's management API, which manages logins and shows other users' queues. AMQP can do neither.
/// </summary>
/// <remarks>It signs in as the user in <c>MPI_AMQP</c>, who must be an administrator.</remarks>
internal sealed class BrokerManagement : IDisposable
{
    public const string Setting = "MPI_AMQP_MANAGEMENT";

    private readonly HttpClient? http;

    public BrokerManagement(Settings settings)
    {
        var amqp = new ConnectionFactory { Uri = settings.Amqp };
        VirtualHost = Uri.EscapeDataString(amqp.VirtualHost);
        if (settings.Url(Setting, "http", "https") is not { } url)
            return;

        http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri($"{url.AbsoluteUri.TrimEnd('/')}/api/"),
            Timeout = TimeSpan.FromSeconds(20),
        };
        var credentials = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{amqp.UserName}:{amqp.Password}"));
        http.DefaultRequestHeaders.Authorization = new("Basic", credentials);
    }

    public bool IsConfigured => http is not null;

    /// <summary>The virtual host's name, escaped for use in a path.</summary>
    public string VirtualHost { get; }

    private HttpClient Http =>
        http ?? throw new SettingException($"Set {Setting} to the address of RabbitMQ's management API.");

    public Task<List<BrokerQueue>> QueuesAsync(CancellationToken cancellationToken) =>
        GetAsync<List<BrokerQueue>>(
            $"queues/{VirtualHost}?disable_stats=true&enable_queue_totals=true",
            cancellationToken
        );

    public async Task<T> GetAsync<T>(string path, CancellationToken cancellationToken) =>
        (await Http.GetFromJsonAsync<T>(path, cancellationToken))!;

    public async Task PutAsync(string path, object body, CancellationToken cancellationToken)
    {
        using var content = new StringContent(
            JsonSerializer.Serialize(body),
            new MediaTypeHeaderValue("application/json")
        );
        using var response = await Http.PutAsync(path, content, cancellationToken);
        response.EnsureSuccessStatusCode();
    }

    /// <remarks>Deleting something that does not exist succeeds.</remarks>
    public async Task DeleteAsync(string path, CancellationToken cancellationToken)
    {
        using var response = await Http.DeleteAsync(path, cancellationToken);
        if (response.StatusCode != HttpStatusCode.NotFound)
            response.EnsureSuccessStatusCode();
    }

    public void Dispose() => http?.Dispose();
}
