using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Marten;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>A subscriber's login. It is stored in the access schema, so that it survives the loss of the broker's data.</summary>
/// <param name="Id">The subscriber's name.</param>
/// <param name="PasswordHash">The salted hash that RabbitMQ checks the password against.</param>
internal sealed record SubscriberLogin(string Id, string PasswordHash, string AddedBy, DateTimeOffset AddedAt)
{
    [JsonIgnore]
    public string User => $"subscriber-{Id}";

    /// <summary>The shared login may use every name that starts with "subscriber.", so this prefix differs.</summary>
    [JsonIgnore]
    public string Queue => $"subscription.{Id}";

    /// <summary>Matches the subscriber's five queue names. That is how the number of its queues is limited.</summary>
    [JsonIgnore]
    public string QueuePattern => $@"^subscription\.{Id}(\.[1-4])?$";
}

/// <summary>Adds, lists and removes the subscribers' own logins to the broker.</summary>
internal sealed partial class SubscriberLogins(
    IDocumentStore store,
    BrokerManagement management,
    Settings settings,
    TimeProvider clock
)
{
    private const int MaxMessagesPerQueue = 100;
    private const int MaxBytesPerQueue = 100 << 20;
    private const int MaxConnections = 10;
    private const int MaxChannels = 50;

    private static readonly Refusal NotConfigured = new(
        $"Set {BrokerManagement.Setting} on the portal to the address of RabbitMQ's management API."
    );

    public async Task<List<SubscriberDetails>> ListAsync(Caller caller, CancellationToken token)
    {
        caller.RequireStaff();
        var logins = await AllAsync(token);
        var queues = logins.Count == 0 ? null : await TryListQueuesAsync(token);
        return logins.ConvertAll(login =>
            Describe(login) with
            {
                Waiting = queues
                    ?.Where(queue => Regex.IsMatch(queue.Name, login.QueuePattern))
                    .Sum(queue => queue.Messages),
            }
        );
    }

    public async Task<Result<SubscriberDetails>> AddAsync(Caller by, string name, CancellationToken token)
    {
        by.RequireRole(AccessRole.Operator);
        if (!ValidName().IsMatch(name))
            return new Refusal("Give a name of 1 to 40 lower-case letters, digits and hyphens.");

        if (!management.IsConfigured)
            return NotConfigured;

        await using var session = store.LightweightSession();
        if (await session.LoadAsync<SubscriberLogin>(name, token) is not null)
            return new Refusal($"{name} is already a subscriber. To change its password, remove it and add it again.");

        var password = RandomNumberGenerator.GetHexString(48, lowercase: true);
        var login = new SubscriberLogin(name, HashForRabbitMq(password), by.Name, clock.GetUtcNow());
        await CreateOnBrokerAsync(login, token);
        session.Insert(login);
        await session.SaveChangesAsync(token);

        var url = new UriBuilder(settings.Amqp)
        {
            UserName = login.User,
            Password = password,
            Query = "",
        };
        return Describe(login) with { Url = url.Uri.AbsoluteUri };
    }

    /// <summary>Deletes the login, which closes its connections, and then its queues.</summary>
    public async Task<Result<SubscriberDetails>> RemoveAsync(Caller by, string name, CancellationToken token)
    {
        by.RequireRole(AccessRole.Operator);
        await using var session = store.LightweightSession();
        if (await session.LoadAsync<SubscriberLogin>(Names.Printable(name), token) is not { } login)
            return Refusal.NotFound($"There is no subscriber {name}. See `mpi subscriber list`.");

        if (!management.IsConfigured)
            return NotConfigured;

        await management.DeleteAsync($"users/{login.User}", token);
        string[] suffixes = ["", ".1", ".2", ".3", ".4"];
        foreach (var queue in suffixes.Select(suffix => login.Queue + suffix))
        {
            await management.DeleteAsync($"queues/{management.VirtualHost}/{queue}", token);
            await management.DeleteAsync($"exchanges/{management.VirtualHost}/{queue}", token);
        }

        await management.DeleteAsync($"operator-policies/{management.VirtualHost}/{login.User}", token);
        session.Delete(login);
        await session.SaveChangesAsync(token);
        return Describe(login);
    }

    /// <summary>Creates any stored login that the broker lacks, as after a restore.</summary>
    public async Task RestoreMissingAsync(CancellationToken token)
    {
        if (!management.IsConfigured || await AllAsync(token) is not [_, ..] logins)
            return;

        var granted = await management.GetAsync<List<JsonObject>>(
            $"vhosts/{management.VirtualHost}/permissions",
            token
        );
        foreach (
            var login in logins.Where(login => !granted.Exists(permission => (string?)permission["user"] == login.User))
        )
            await CreateOnBrokerAsync(login, token);
    }

    private static SubscriberDetails Describe(SubscriberLogin login) =>
        new(login.Id, login.User, login.Queue, login.AddedBy, login.AddedAt);

    /// <summary>RabbitMQ's default scheme: four bytes of salt, then the SHA-256 of the salt and the password.</summary>
    private static string HashForRabbitMq(string password)
    {
        var salt = RandomNumberGenerator.GetBytes(4);
        return Convert.ToBase64String([.. salt, .. SHA256.HashData([.. salt, .. Encoding.UTF8.GetBytes(password)])]);
    }

    [GeneratedRegex(@"^[a-z0-9][a-z0-9-]{0,39}\z")]
    private static partial Regex ValidName();

    private async Task<List<SubscriberLogin>> AllAsync(CancellationToken token)
    {
        await using var session = store.QuerySession();
        return [.. await session.Query<SubscriberLogin>().OrderBy(login => login.Id).ToListAsync(token)];
    }

    private async Task<List<BrokerQueue>?> TryListQueuesAsync(CancellationToken token)
    {
        try
        {
            return management.IsConfigured ? await management.QueuesAsync(token) : null;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    /// <remarks>
    /// A subscriber cannot raise the limits of an operator policy. The permissions come last, so that the login is never
    /// usable without its limits.
    /// </remarks>
    private async Task CreateOnBrokerAsync(SubscriberLogin login, CancellationToken token)
    {
        var (host, user, own) = (management.VirtualHost, login.User, login.QueuePattern);
        var limits = new Dictionary<string, object>
        {
            ["max-length"] = MaxMessagesPerQueue,
            ["max-length-bytes"] = MaxBytesPerQueue,
        };
        var policy = new Dictionary<string, object>
        {
            ["pattern"] = own,
            ["apply-to"] = "queues",
            ["definition"] = limits,
        };
        var releases = Regex.Escape(Topology.ExchangeOf(typeof(IndexPublished)));

        await management.PutAsync($"operator-policies/{host}/{user}", policy, token);
        await management.PutAsync(
            $"users/{user}",
            new
            {
                password_hash = login.PasswordHash,
                hashing_algorithm = "rabbit_password_hashing_sha256",
                tags = "",
            },
            token
        );
        await management.PutAsync($"user-limits/{user}/max-connections", new { value = MaxConnections }, token);
        await management.PutAsync($"user-limits/{user}/max-channels", new { value = MaxChannels }, token);
        await management.PutAsync(
            $"permissions/{host}/{user}",
            new
            {
                configure = own,
                write = own,
                read = $"{own}|^{releases}$",
            },
            token
        );
    }
}

/// <summary>Restores the subscribers' logins at start-up, and then every minute.</summary>
internal sealed class SubscriberLoginRestorer(SubscriberLogins logins, ILogger<SubscriberLoginRestorer> logger)
    : PollingWorker(TimeSpan.FromMinutes(1), logger)
{
    protected override Task PollAsync(CancellationToken cancellationToken) =>
        logins.RestoreMissingAsync(cancellationToken);
}
