using System.Net;

namespace Mpi.Hosting;

/// <summary>A service's environment variables.</summary>
internal sealed class Settings(Func<string, string?> read)
{
    public static Settings FromEnvironment => new(Environment.GetEnvironmentVariable);

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public string Postgres => Required("MPI_POSTGRES", "the Npgsql connection string of the services' role");

    public Uri Amqp =>
        Url("MPI_AMQP", "amqp", "amqps")
        ?? throw Missing("MPI_AMQP", "the broker's URL, such as amqp://user:password@host/");

    public string Urls => Optional("MPI_URLS") ?? "http://127.0.0.1:0";

    public Settings With(string name, string? value) =>
        new(other => other == name ? value : read(other)) { Clock = Clock };

    public string? Optional(string name) => read(name) is { Length: > 0 } value ? value : null;

    public string Required(string name, string meaning) => Optional(name) ?? throw Missing(name, meaning);

    public TimeSpan Seconds(string name, double usual) =>
        TimeSpan.FromSeconds(
            Optional(name) is not { } text ? usual
            : double.TryParse(text, out var seconds) && seconds is > 0 and < 1e6 ? seconds
            : throw Missing(name, "a number of seconds")
        );

    public int Count(string name, int usual) =>
        Optional(name) is not { } text ? usual
        : int.TryParse(text, out var count) && count > 0 ? count
        : throw Missing(name, "a whole number above 0");

    public List<IPNetwork> Networks(string name) =>
        [
            .. (Optional(name)?.Split(',', StringSplitOptions.TrimEntries) ?? []).Select(text =>
                IPNetwork.TryParse(text, out var network)
                    ? network
                    : throw Missing(name, "networks such as 10.0.0.0/24, with commas between")
            ),
        ];

    public Uri? Url(string name, params string[] schemes) =>
        Optional(name) is not { } text ? null
        : Uri.TryCreate(text, UriKind.Absolute, out var url) && schemes.Contains(url.Scheme) ? url
        : throw Missing(name, $"a URL that starts with {string.Join(":// or ", schemes)}://");

    private static SettingException Missing(string name, string meaning) => new($"Set {name} to {meaning}.");
}

internal sealed class SettingException(string message) : Exception(message);
