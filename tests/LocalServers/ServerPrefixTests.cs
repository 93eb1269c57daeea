using Mpi.Cli.LocalServers;

namespace Mpi.LocalServers.Tests;

/// <summary>Tests how programs are found in the folder that <c>MPI_SERVERS</c> names.</summary>
public sealed class ServerPrefixTests : IDisposable
{
    private readonly TempFolder temp = new();
    private readonly ServerPrefix prefix;

    public ServerPrefixTests()
    {
        prefix = new ServerPrefix(temp.PathOf(""));
        foreach (var program in (string[])["initdb", "postgres", "rabbitmq-server", "erl", "epmd"])
            Install($"bin/{program}");
    }

    [Fact]
    public void RabbitMQs_own_script_is_preferred_to_a_packages_wrapper()
    {
        Assert.Equal(temp.PathOf("bin/rabbitmq-server"), prefix.Find("rabbitmq-server"));

        Install("lib/rabbitmq/sbin/rabbitmq-server");

        Assert.Equal(temp.PathOf("lib/rabbitmq/sbin/rabbitmq-server"), prefix.Find("rabbitmq-server"));
    }

    [Fact]
    public void Whatever_the_prefix_lacks_is_named_and_is_not_taken_from_the_system()
    {
        File.Delete(temp.PathOf("bin/erl"));

        var failure = Assert.Throws<ServerException>(() => prefix.Find("pg_dump"));

        Assert.Contains($"MPI_SERVERS is set, but {temp.PathOf("bin")} lacks erl, pg_dump.", failure.Message);
    }

    public void Dispose() => temp.Dispose();

    private void Install(string program)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(temp.PathOf(program))!);
        File.WriteAllText(temp.PathOf(program), "");
    }
}
