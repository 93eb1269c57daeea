using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Fails if the figures change while the engine's version stays the same.</summary>
/// <remarks>
/// The hashes do not show that the figures are right, which other tests do. If they change, raise <c>Version</c> in
/// Directory.Build.props, which starts a new approved file. Never rewrite a released version's file.
/// </remarks>
public sealed class EngineVersionTests
{
    [Fact]
    public void The_same_engine_version_gives_the_same_figures()
    {
        TestPlatform[] platforms =
        [
            RandomScenario.Run(1).Platform,
            new RandomSourceScenario(13).Run(),
            new RandomSourceScenario(14).Run(),
        ];

        var hashes =
            from platform in platforms
            from constituent in platform.Pipeline.Constituents
            let returns = constituent.Returns.Months.Select(month => Statistics.RoundForPublication(month.Return))
            select Json.Hash(new { returns, category = constituent.Risk.Latest?.Category });

        ApprovedText.Verify(
            $"engine-{Engine.Version}.txt",
            hashes.Concat(platforms.Select(platform => Json.Hash(platform.Pipeline.ProjectedFigures)))
        );
    }
}
