using System.Net;

namespace Mpi.Hosting;

/// <summary>Reads and validates a service's settings, which normally come from environment variables.</summary>
internal sealed class Settings(Func<string, string?> read)
{
    public static Settings FromEnvironment => new(Environment.GetEnvironmentVariable);

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public string Postgres => Required("MPI_POSTGRES", "the Npgsql connection string of the services' role");

    /// <summary>
    /// How long the servers wait for a silent process before they release its locks and messages to another replica.
    /// </summary>
    public TimeSpan FailoverTime => Seconds("MPI_FAILOVER_SECONDS", 30);

    public Uri Amqp =>
        Url("MPI_AMQP", "amqp", "amqps")
        ?? throw MissingOrInvalid("MPI_AMQP", "the broker's URL, such as amqp://user:password@host/");

    public string Urls => Optional("MPI_URLS") ?? "http://127.0.0.1:0";

    /// <summary>The name of the setting that gives a service a database role of its own.</summary>
    public static string PostgresSettingOf(Role role) => $"MPI_POSTGRES_{Topology.NameOf(role).ToUpperInvariant()}";

    /// <summary>The service's own connection string, or else the one that all services share.</summary>
    public string PostgresFor(Role role) => Optional(PostgresSettingOf(role)) ?? Postgres;

    /// <summary>A copy of these settings with one value replaced.</summary>
    public Settings With(string name, string? value) =>
        new(other => other == name ? value : read(other)) { Clock = Clock };

    public string? Optional(string name) => read(name) is { Length: > 0 } value ? value : null;

    public string Required(string name, string meaning) => Optional(name) ?? throw MissingOrInvalid(name, meaning);

    public TimeSpan Seconds(string name, double defaultValue)
    {
        if (Optional(name) is not { } text)
            return TimeSpan.FromSeconds(defaultValue);

        var isValid = double.TryParse(text, out var seconds) && seconds is > 0 and < 1e6;
        return isValid ? TimeSpan.FromSeconds(seconds) : throw MissingOrInvalid(name, "a number of seconds");
    }

    public int Count(string name, int defaultValue)
    {
        if (Optional(name) is not { } text)
            return defaultValue;

        return int.TryParse(text, out var count) && count > 0
            ? count
            : throw MissingOrInvalid(name, "a whole number above 0");
    }

    public List<IPNetwork> Networks(string name)
    {
        var networks = new List<IPNetwork>();
        foreach (var text in Optional(name)?.Split(',', StringSplitOptions.TrimEntries) ?? [])
        {
            if (!IPNetwork.TryParse(text, out var network))
                throw MissingOrInvalid(name, "networks such as 10.0.0.0/24, with commas between");
            networks.Add(network);
        }

        return networks;
    }

    public Uri? Url(string name, params string[] schemes)
    {
        if (Optional(name) is not { } text)
            return null;

        if (Uri.TryCreate(text, UriKind.Absolute, out var url) && schemes.Contains(url.Scheme))
            return url;

        throw MissingOrInvalid(name, $"a URL that starts with {string.Join(":// or ", schemes)}://");
    }

    private static SettingException MissingOrInvalid(string name, string meaning) => new($"Set {name} to {meaning}.");
}

/// <summary>A setting is missing or invalid. The message tells the operator what to set.</summary>
internal sealed class SettingException(string message) : Exception(message);
