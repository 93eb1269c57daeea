using System.Net;
using System.Net.Sockets;
using Mpi.Cli.LocalServers;
using Npgsql;

namespace Mpi.LocalServers.Tests;

public sealed class PostgresServerTests(PostgresServerTests.Instance instance)
    : IClassFixture<PostgresServerTests.Instance>,
        IAsyncLifetime
{
    private readonly PostgresServer server = new(instance.Folder);

    public async ValueTask InitializeAsync() => await server.StartAsync(Patience.Token);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task It_listens_on_loopback_only() =>
        (await Footprint.OfAsync(instance.Folder)).AssertOnLoopbackOnly();

    [Fact]
    public async Task The_owner_connects_to_the_platforms_database() =>
        Assert.Equal("mpi_owner in mpi", await AsOwnerAsync("SELECT current_user || ' in ' || current_database()"));

    [Fact]
    public async Task The_services_role_may_read_statistics_and_create_nothing()
    {
        const string Roles =
            "SELECT string_agg(roleid::regrole::text, ',') FROM pg_auth_members WHERE member = 'mpi_services'::regrole";
        Assert.Equal("pg_read_all_stats", await QueryAsync(server.ServicesConnectionString, Roles));

        var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
            QueryAsync(server.ServicesConnectionString, "CREATE SCHEMA mine")
        );
        Assert.Equal(PostgresErrorCodes.InsufficientPrivilege, refusal.SqlState);
    }

    [Fact]
    public async Task The_services_password_does_not_admit_the_owner()
    {
        var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
            QueryAsync($"{server.ServicesConnectionString};Username=mpi_owner", "SELECT 1")
        );

        Assert.Equal(PostgresErrorCodes.InvalidPassword, refusal.SqlState);
    }

    [Fact]
    public void The_url_is_the_services_connection()
    {
        var services = new NpgsqlConnectionStringBuilder(server.ServicesConnectionString);

        Assert.Equal(
            $"postgresql://mpi_services:{services.Password}@127.0.0.1:{services.Port}/mpi",
            server.Url.ToString()
        );
    }

    [Fact]
    public async Task It_has_room_for_two_hundred_connections() =>
        Assert.Equal(
            true,
            await AsOwnerAsync(
                "SELECT current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int >= 200"
            )
        );

    [Fact]
    public async Task A_stop_waits_for_no_client_and_a_restart_keeps_data_port_and_password()
    {
        await AsOwnerAsync("CREATE TABLE stopped AS SELECT 7 AS figure");
        var (url, footprint) = (server.Url, await Footprint.OfAsync(instance.Folder));
        await using var lingering = new NpgsqlConnection($"{server.OwnerConnectionString};Pooling=false");
        await lingering.OpenAsync();

        await server.StopAsync(Patience.Token);
        Assert.False(server.IsRunning);
        footprint.AssertGone();

        await server.StartAsync(Patience.Token);
        Assert.Equal(url.ToString(), server.Url.ToString());
        Assert.Equal(7, await AsOwnerAsync("SELECT figure FROM stopped"));
    }

    [Fact]
    public async Task It_starts_after_a_crash_with_what_was_committed()
    {
        await AsOwnerAsync("CREATE TABLE crashed AS SELECT 8 AS figure");
        await Footprint.CrashAsync(Path.Combine(instance.Folder, "postgres.pid"));
        Assert.False(server.IsRunning);

        await server.StartAsync(Patience.Token);

        Assert.Equal(8, await AsOwnerAsync("SELECT figure FROM crashed"));
    }

    [Fact]
    public async Task It_moves_when_another_program_has_taken_its_port()
    {
        var port = server.Url.Port;
        await server.StopAsync(Patience.Token);
        using var other = new TcpListener(IPAddress.Loopback, port);
        other.Start();

        await server.StartAsync(Patience.Token);

        Assert.NotEqual(port, server.Url.Port);
        Assert.Equal(1, await AsOwnerAsync("SELECT 1"));
    }

    private Task<object?> AsOwnerAsync(string sql) => QueryAsync(server.OwnerConnectionString, sql);

    private static async Task<object?> QueryAsync(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }

    public sealed class Instance : IAsyncDisposable
    {
        private readonly Scratch scratch = new();

        public string Folder => scratch.PathOf("postgres");

        public async ValueTask DisposeAsync()
        {
            await new PostgresServer(Folder).StopAsync(Patience.Token);
            scratch.Dispose();
        }
    }
}
