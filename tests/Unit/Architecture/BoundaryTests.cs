using System.Reflection;

namespace Mpi.UnitTests;

public sealed class BoundaryTests
{
    // ASP.NET Core's source generator makes it public.
    private const string GeneratedEntryPoint = "Program";

    private static readonly string[] Services =
        ["Mpi.Ingestion", "Mpi.Validation", "Mpi.Returns", "Mpi.Composites", "Mpi.Risk", "Mpi.Publication", "Mpi.Portal"];

    private static readonly string[] Libraries = ["Mpi.Contracts", "Mpi.Calculations", "Mpi.Hosting", "Mpi.Tables", "Mpi.SeriesFiles", "Mpi.Servers"];

    private static readonly string[] SystemInfrastructure = ["System.Net", "System.Data", "System.Console", "System.Diagnostics.Process"];

    public static TheoryData<string> Projects => [.. Services, .. Libraries];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Only_the_command_line_refers_to_a_service(string project) =>
        Assert.Empty(ReferencesOf(project).Intersect(Services.Append("mpi")));

    [Theory]
    [InlineData("Mpi.Contracts", new string[0])]
    [InlineData("Mpi.Calculations", new[] { "Mpi.Contracts", "PublicHoliday" })]
    public void The_pure_libraries_refer_to_no_infrastructure(string project, string[] allowed) => Assert.Equal(
        allowed,
        ReferencesOf(project).Where(name => !IsUnder(name, "System") || SystemInfrastructure.Any(part => IsUnder(name, part))).Order());

    [Fact]
    public void Only_the_subscribers_contract_is_public() => Assert.Equal(
        [
            nameof(Currency), nameof(IndexFigures), nameof(IndexMonth), nameof(IndexPublished), nameof(PeerPercentile),
            nameof(RestatedReturn), nameof(RiskCategory), nameof(Sufficiency), nameof(TrailingFigures), nameof(Weight),
        ],
        Services.Concat(Libraries).Append("mpi").SelectMany(project => Assembly.Load(project).GetExportedTypes())
            .Select(type => type.Name).Where(name => name != GeneratedEntryPoint).Order(StringComparer.Ordinal));

    private static IEnumerable<string> ReferencesOf(string project) =>
        Assembly.Load(project).GetReferencedAssemblies().Select(reference => reference.Name!);

    private static bool IsUnder(string name, string family) => $"{name}.".StartsWith($"{family}.", StringComparison.Ordinal);
}
