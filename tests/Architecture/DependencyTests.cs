using System.Text.RegularExpressions;

namespace Mpi.ArchitectureTests;

/// <summary>Who may refer to whom. docs/architecture.md has the same table.</summary>
public sealed class DependencyTests
{
    private const string Services = "Ingestion|Validation|Returns|Composites|Risk|Publication";
    private const string PureLibraries = "Contracts|Storage|Performance|History|FileReading|SeriesFiles|FileWriting";
    private const string Domains = $@"({Services})\.Domain";

    private static readonly Regex Infrastructure = new(
        @"^(Marten|JasperFx|Npgsql|MassTransit|RabbitMQ|MailKit|MimeKit|OpenTelemetry|Microsoft\.(AspNetCore|Extensions)"
            + @"|System\.(Net|Data\.Common|Console|Diagnostics\.Process|IO\.(File|Directory)))\b"
    );

    /// <summary>Each namespace below Mpi, with a pattern for the others that it may refer to.</summary>
    private static readonly Dictionary<string, string> Allowed = BuildTable();

    public static TheoryData<string> Parts => [.. Allowed.Keys];

    public static TheoryData<string> PureParts =>
        [.. Allowed.Keys.Where(part => Regex.IsMatch(part, $"^({PureLibraries}|{Domains}|Replay)$"))];

    [Fact]
    public void Every_type_is_in_a_part_that_the_table_names()
    {
        var namespaces = Product.Architecture.Types.Select(type => type.Namespace.FullName).Distinct();

        Assert.All(namespaces.Where(name => name.StartsWith("Mpi", StringComparison.Ordinal)), name =>
            Assert.Contains(Allowed.Keys, part => IsIn(name, part))
        );
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void A_part_refers_only_to_those_that_it_may(string part)
    {
        var permitted = new Regex($@"^Mpi\.({Regex.Escape(part)}|{Allowed[part]})\.");

        var forbidden = DependenciesOf(part)
            .Where(dependency =>
                dependency.Target.StartsWith("Mpi.", StringComparison.Ordinal) && !permitted.IsMatch(dependency.Target)
            );

        Assert.Empty(forbidden);
    }

    [Theory]
    [MemberData(nameof(PureParts))]
    public void A_pure_part_uses_no_database_bus_network_or_disk(string part) =>
        Assert.DoesNotContain(DependenciesOf(part), dependency => Infrastructure.IsMatch(dependency.Target));

    [Theory]
    [InlineData("Mpi.Contracts", new string[0])]
    [InlineData("Mpi.Storage", new[] { "Mpi.Contracts" })]
    [InlineData("Mpi.Performance", new[] { "Mpi.Contracts", "Mpi.Storage", "PublicHoliday" })]
    [InlineData("Mpi.History", new[] { "Mpi.Contracts", "Mpi.Performance", "Mpi.Storage" })]
    public void The_innermost_libraries_refer_to_no_other_package(string assembly, string[] allowed)
    {
        var references = Product.Assemblies.Single(one => one.GetName().Name == assembly).GetReferencedAssemblies();

        var names = references.Select(reference => reference.Name!);

        Assert.Equal(
            allowed,
            names
                .Where(name => !name.StartsWith("System", StringComparison.Ordinal) || Infrastructure.IsMatch(name))
                .Order()
        );
    }

    [Fact]
    public void Only_the_subscribers_contract_is_public()
    {
        string[] contract =
        [
            "Currency",
            "IndexFigures",
            "IndexMonth",
            "IndexPublished",
            "KeyEndorsement",
            "PeerPercentile",
            "ReleaseSignature",
            "RestatedReturn",
            "RiskCategory",
            "Sufficiency",
            "TrailingFigures",
            "Weight",
        ];

        // ASP.NET Core's source generator makes the entry point public.
        var exported = Product
            .Assemblies.SelectMany(assembly => assembly.GetExportedTypes())
            .Where(type => type.Name != "Program");

        Assert.Equal(
            contract.Select(name => $"Mpi.Contracts.{name}"),
            exported.Select(type => type.FullName).Order(StringComparer.Ordinal)
        );
    }

    private static Dictionary<string, string> BuildTable()
    {
        var table = new Dictionary<string, string>
        {
            ["Contracts"] = "Contracts",
            ["Storage"] = "Contracts",
            ["Performance"] = "Contracts|Storage",
            ["History"] = "Contracts|Storage|Performance",
            ["FileReading"] = "FileReading",
            ["SeriesFiles"] = "Contracts|Storage|Performance|FileReading",
            ["FileWriting"] = "Contracts|Storage",
            ["Hosting"] = "Contracts|Storage",
            ["Replay"] = $"{PureLibraries}|{Domains}",
            ["Portal"] = $"{PureLibraries}|Hosting|{Domains}|Replay",
            ["Cli"] = ".*",
        };
        foreach (var service in Services.Split('|'))
        {
            table[$"{service}.Domain"] = PureLibraries;
            table[$"{service}.Host"] = $@"{PureLibraries}|Hosting|{service}\.Domain";
        }

        return table;
    }

    private static bool IsIn(string name, string part) =>
        $"{name}.".StartsWith($"Mpi.{part}.", StringComparison.Ordinal);

    private static List<(string Source, string Target)> DependenciesOf(string part)
    {
        var types = Product.Architecture.Types.Where(type => IsIn(type.Namespace.FullName, part)).ToList();
        Assert.NotEmpty(types);
        return
        [
            .. types
                .SelectMany(
                    type => type.Dependencies,
                    (type, dependency) => (type.FullName, dependency.Target.FullName)
                )
                .Distinct(),
        ];
    }
}
