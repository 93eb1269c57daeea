using System.Text;
using Npgsql;
using RabbitMQ.Client;

namespace Mpi.EndToEndTests;

/// <summary>
/// Asks the running servers for their versions. <c>scripts/test-compose-versions</c> reads the output.
/// </summary>
[Trait("Servers", "Compose")]
public sealed class ServerVersionTests(SharedServers servers, ITestOutputHelper output)
{
    [Fact]
    public async Task The_tests_run_on_supported_versions()
    {
        await using var database = new NpgsqlConnection(servers.OwnerConnectionFor("postgres"));
        await database.OpenAsync();
        await using var broker = await new ConnectionFactory { Uri = servers.Amqp }.CreateConnectionAsync();
        var postgres = database.PostgreSqlVersion;
        var rabbitMq = Version.Parse(Encoding.UTF8.GetString((byte[])broker.ServerProperties!["version"]!));

        output.WriteLine($"Ran on PostgreSQL {postgres} and RabbitMQ {rabbitMq}");

        Assert.True(postgres >= new Version(14, 0));
        Assert.True(rabbitMq >= new Version(3, 10));
    }
}
