using k8s;
using k8s.Models;

namespace Mpi.LocalServers.Tests;

/// <summary>
/// Static checks of the Kubernetes manifests, which need no cluster. The manifests are parsed strictly, so a misspelt
/// field fails every test.
/// </summary>
public sealed class KubernetesTests
{
    private static readonly List<object> Objects =
    [
        .. Directory
            .GetFiles(Repository.PathOf("deploy/kubernetes"))
            .Where(file => Path.GetFileName(file) != "kustomization.yaml")
            .SelectMany(file => KubernetesYaml.LoadAllFromString(File.ReadAllText(file), strict: true)),
    ];

    private static readonly Dictionary<string, V1PodSpec> Pods = Objects
        .OfType<V1Deployment>()
        .Select(deployment => (deployment.Name(), deployment.Spec.Template.Spec))
        .Concat(Objects.OfType<V1Job>().Select(job => (job.Name(), job.Spec.Template.Spec)))
        .ToDictionary();

    private static readonly List<(string Pod, V1EnvVar Variable)> Variables =
    [
        .. from pod in Pods from variable in pod.Value.Containers[0].Env ?? [] select (pod.Key, variable),
    ];

    public static TheoryData<string> Services =>
        ["ingestion", "validation", "returns", "composites", "risk", "publication", "portal"];

    [Theory]
    [MemberData(nameof(Services))]
    public void A_service_shares_its_database_role_only_with_the_migration(string service)
    {
        var setting = $"MPI_POSTGRES_{service.ToUpperInvariant()}";
        var passwordKey = $"MPI_{service.ToUpperInvariant()}_PASSWORD";
        var holders = Variables.Where(one => one.Variable.ValueFrom?.SecretKeyRef.Key == passwordKey).ToList();

        Assert.Equal(new[] { "migrate", service }.Order(), holders.Select(holder => holder.Pod).Order());
        Assert.All(holders, holder =>
        {
            // Kubernetes expands only variables that are defined earlier in the list.
            var afterPassword = Pods[holder.Pod].Containers[0].Env.SkipWhile(variable => variable != holder.Variable);
            var connection = afterPassword.Single(variable => variable.Name == setting).Value;

            Assert.Contains($"Username=mpi_{service};Password=$({holder.Variable.Name});", connection);
            Assert.Contains("SSL Mode=VerifyFull;", connection);
        });
    }

    [Fact]
    public void The_migration_is_told_only_the_name_of_the_role_that_services_used_to_share()
    {
        var (pod, variable) = Assert.Single(Variables, one => one.Variable.Name == "MPI_POSTGRES");

        Assert.Equal(("migrate", "Host=$(POSTGRES_HOST);Username=mpi_services"), (pod, variable.Value));
    }

    [Fact]
    public void Each_role_is_served_and_takes_the_services_patch() =>
        Assert.All(["ingestion", "validation", "returns", "composites", "risk", "publication", "portal"], role =>
        {
            var deployment = Objects.OfType<V1Deployment>().Single(deployment => deployment.Name() == role);
            Assert.Equal(["serve", role], Pods[role].Containers.Single().Args);
            Assert.Equal("service", deployment.GetLabel("app.kubernetes.io/component"));
        });

    [Fact]
    public void Pods_run_as_the_images_own_user()
    {
        var user = Pods["every-pod"].SecurityContext;

        Assert.True(user.RunAsNonRoot);
        Assert.Contains(
            $"\nUSER {user.RunAsUser}:{user.RunAsGroup}\n",
            File.ReadAllText(Repository.PathOf("deploy/Dockerfile"))
        );
    }

    [Theory]
    [InlineData("MPI_OWNER_PASSWORD", "migrate")]
    [InlineData("MPI_SECRET_KEY", "ingestion")]
    [InlineData("MPI_PORTAL_KEY", "portal")]
    [InlineData("MPI_SIGNING_KEY", "publication")]
    [InlineData("MPI_FIRST_TOKEN", "portal")]
    [InlineData("MPI_MAIL_OAUTH_CLIENT_SECRET", "ingestion")]
    public void A_secret_goes_only_to_the_pod_that_needs_it(string key, string pod) =>
        Assert.Equal([pod], from one in Variables where one.Variable.ValueFrom?.SecretKeyRef.Key == key select one.Pod);

    [Fact]
    public void Every_required_secret_is_generated()
    {
        var generator = File.ReadAllText(Repository.PathOf("deploy/generate-env.sh"));

        Assert.All(
            Variables
                .Select(one => one.Variable.ValueFrom?.SecretKeyRef)
                .Where(secret => secret is { Optional: not true }),
            secret => Assert.Contains($"\n{secret!.Key}=", generator)
        );
    }

    [Theory]
    [InlineData("migrate", "MPI_POSTGRES_OWNER", "SSL Mode=VerifyFull;")]
    [InlineData("every-service", "MPI_AMQP", "amqps://")]
    public void A_password_goes_only_to_a_verified_server(string pod, string variable, string setting) =>
        Assert.Contains(
            setting,
            Variables.Single(one => (one.Pod, one.Variable.Name) == (pod, variable)).Variable.Value
        );
}
