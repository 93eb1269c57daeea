using System.Net;
using System.Net.Sockets;
using Mpi.Cli.LocalServers;
using Npgsql;

namespace Mpi.LocalServers.Tests;

public sealed class PostgresServerTests(PostgresServerTests.ServerFixture fixture)
    : IClassFixture<PostgresServerTests.ServerFixture>,
        IAsyncLifetime
{
    private readonly PostgresServer server = new(fixture.Folder);

    public async ValueTask InitializeAsync() => await server.StartAsync(TestTimeout.Token);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task It_listens_on_loopback_only() =>
        (await ServerResources.OfAsync(fixture.Folder)).AssertOnLoopbackOnly();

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
    public async Task A_stop_does_not_wait_for_clients_and_a_restart_keeps_data_port_and_password()
    {
        await AsOwnerAsync("CREATE TABLE stopped AS SELECT 7 AS figure");
        var (url, resources) = (server.Url, await ServerResources.OfAsync(fixture.Folder));
        await using var lingering = new NpgsqlConnection($"{server.OwnerConnectionString};Pooling=false");
        await lingering.OpenAsync();

        await server.StopAsync(TestTimeout.Token);
        Assert.False(server.IsRunning);
        resources.AssertReleased();

        await server.StartAsync(TestTimeout.Token);
        Assert.Equal(url.ToString(), server.Url.ToString());
        Assert.Equal(7, await AsOwnerAsync("SELECT figure FROM stopped"));
    }

    [Fact]
    public async Task It_starts_after_a_crash_with_what_was_committed()
    {
        await AsOwnerAsync("CREATE TABLE crashed AS SELECT 8 AS figure");
        await ServerResources.CrashAsync(Path.Combine(fixture.Folder, "postgres.pid"));
        Assert.False(server.IsRunning);

        await server.StartAsync(TestTimeout.Token);

        Assert.Equal(8, await AsOwnerAsync("SELECT figure FROM crashed"));
    }

    [Fact]
    public async Task It_moves_when_another_program_has_taken_its_port()
    {
        var port = server.Url.Port;
        await server.StopAsync(TestTimeout.Token);
        using var other = new TcpListener(IPAddress.Loopback, port);
        other.Start();

        await server.StartAsync(TestTimeout.Token);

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

    public sealed class ServerFixture : IAsyncDisposable
    {
        private readonly TempFolder temp = new();

        public string Folder => temp.PathOf("postgres");

        public async ValueTask DisposeAsync()
        {
            await new PostgresServer(Folder).StopAsync(TestTimeout.Token);
            temp.Dispose();
        }
    }
}
