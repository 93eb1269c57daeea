using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Mpi.Cli.LocalServers;
using YamlDotNet.Core;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace Mpi.LocalServers.Tests;

/// <summary>Static checks of docker-compose.yml, which need no Docker engine.</summary>
public sealed partial class ComposeFileTests
{
    private static readonly string Text = File.ReadAllText(Repository.PathOf("docker-compose.yml"));

    private static readonly Dictionary<string, Container> Containers = ReadContainers();

    public static TheoryData<string> Services =>
        ["ingestion", "validation", "returns", "composites", "risk", "publication", "portal"];

    [Theory]
    [MemberData(nameof(Services))]
    public void A_service_shares_its_database_role_only_with_the_migration(string service)
    {
        var setting = $"MPI_POSTGRES_{service.ToUpperInvariant()}";
        var password = $"${{MPI_{service.ToUpperInvariant()}_PASSWORD:";
        var environment = Containers[service].Environment;

        Assert.Equal(
            [setting],
            environment.Keys.Where(name => name.StartsWith("MPI_POSTGRES", StringComparison.Ordinal))
        );
        Assert.Contains($"Username=mpi_{service};", environment[setting]);
        Assert.Equal(environment[setting], Containers["migrate"].Environment[setting]);
        Assert.Equal(
            ["migrate", service],
            from container in Containers
            where container.Value.Environment.Values.Any(value => value.Contains(password, StringComparison.Ordinal))
            select container.Key
        );
    }

    [Fact]
    public void The_migration_is_told_only_the_name_of_the_role_that_services_used_to_share() =>
        Assert.Equal("Host=postgres;Username=mpi_services", Containers["migrate"].Environment["MPI_POSTGRES"]);

    [Fact]
    public void The_portal_and_publication_can_reach_the_brokers_management_API() =>
        Assert.All(["portal", "publication"], name =>
            Assert.Equal("http://rabbitmq:15672", Containers[name].Environment["MPI_AMQP_MANAGEMENT"])
        );

    [Fact]
    public void Each_role_has_a_container_that_waits_for_the_migration() =>
        Assert.All(["ingestion", "validation", "returns", "composites", "risk", "publication", "portal"], role =>
        {
            Assert.Equal(["serve", role], Containers[role].Command);
            Assert.Contains("migrate", Containers[role].DependsOn.Keys);
            Assert.Equal("false", Containers[role].Environment["MASSTRANSIT_USAGE_TELEMETRY"]);
        });

    [Fact]
    public void Ports_are_published_on_loopback_only() =>
        Assert.All(Containers.Values.SelectMany(container => container.Ports), port =>
            Assert.StartsWith("127.0.0.1:", port)
        );

    [Theory]
    [InlineData("MPI_POSTGRES_OWNER", "migrate")]
    [InlineData("MPI_SIGNING_KEY", "publication")]
    [InlineData("MPI_FIRST_TOKEN", "portal")]
    [InlineData("MPI_MAIL_OAUTH_CLIENT_SECRET", "ingestion")]
    public void A_secret_goes_only_to_the_container_that_needs_it(string variable, string name) =>
        Assert.Equal(
            [name],
            Containers.Where(container => container.Value.Environment.ContainsKey(variable)).Select(found => found.Key)
        );

    [Fact]
    public void Ingestion_and_the_portal_each_have_a_key_of_their_own() =>
        Assert.Equal(
            ["ingestion ${MPI_SECRET_KEY", "portal ${MPI_PORTAL_KEY"],
            from container in Containers
            where container.Value.Environment.ContainsKey("MPI_SECRET_KEY")
            select $"{container.Key} {container.Value.Environment["MPI_SECRET_KEY"].Split(':')[0]}"
        );

    /// <remarks>The permissions of these logins are tested against a real broker in the end-to-end tests.</remarks>
    [Fact]
    public void The_broker_has_the_same_logins_as_a_private_one()
    {
        dynamic file = new Deserializer().Deserialize<object>(Text);
        string logins = file["configs"]["broker-logins"]["content"];
        var interpolated = logins.Replace(":?run deploy/generate-env.sh}", "").Replace("${", "").Replace("$$", "$");

        Assert.Equal(
            JsonNode.Parse(BrokerLogins.Definitions("MPI_AMQP_PASSWORD", "MPI_SUBSCRIBER_PASSWORD"))!.ToJsonString(),
            JsonNode.Parse(interpolated)!.ToJsonString()
        );
    }

    [Fact]
    public void Ingestion_and_the_SFTP_server_see_the_drop_at_one_path() => Assert.All(["ingestion", "sftp"], name =>
        {
            Assert.Equal("/srv/drop", Containers[name].Environment["MPI_DROP"]);
            Assert.Contains("drop:/srv/drop", Containers[name].Volumes);
        });

    [Fact]
    public void Every_required_variable_is_generated()
    {
        var generator = File.ReadAllText(Repository.PathOf("deploy/generate-env.sh"));

        Assert.All(RequiredVariable().Matches(Text), variable =>
            Assert.Contains($"\n{variable.Groups[1]}=", generator)
        );
    }

    [GeneratedRegex(@"\$\{(\w+):\?")]
    private static partial Regex RequiredVariable();

    /// <remarks>Read untyped first, because a typed reading skips the sections that hold the anchors.</remarks>
    private static Dictionary<string, Container> ReadContainers()
    {
        var reader = new DeserializerBuilder()
            .WithNamingConvention(UnderscoredNamingConvention.Instance)
            .IgnoreUnmatchedProperties()
            .Build();
        var file = reader.Deserialize<Dictionary<string, object>>(
            new MergingParser(new Parser(new StringReader(Text)))
        );
        var expanded = new SerializerBuilder().DisableAliases().Build().Serialize(file["services"]);
        return reader.Deserialize<Dictionary<string, Container>>(expanded);
    }

    private sealed class Container
    {
        public string[] Command { get; init; } = [];
        public string[] Ports { get; init; } = [];
        public string[] Volumes { get; init; } = [];
        public Dictionary<string, string> Environment { get; init; } = [];
        public Dictionary<string, object> DependsOn { get; init; } = [];
    }
}
