using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class OracleTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(101, 25)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void After_every_step_the_figures_are_those_of_the_methodology_done_the_slow_way(int seed) =>
        Story.Told(seed, story =>
        {
            var (platform, expected) = (story.Platform, story.Oracle.MandateMonths());
            List<OracleMonth> actual =
            [
                .. from peer in platform.Chain.Peers
                from month in peer.Returns.Months
                select new OracleMonth(
                    peer.Manager,
                    peer.Mandate.Name,
                    peer.Returns.TakeOn,
                    month.Month,
                    month.Return,
                    month.Portfolios
                ),
            ];
            Assert.Equal(expected, actual, (one, other) =>
                one with { Return = other.Return } == other && Near(one.Return, other.Return, 1e-15)
            );

            platform.Drafts.ForEach(draft => AssertIndices(draft.Release.Quarter, draft.Figures));

            // Without a restatement, what was published must still be right.
            if (
                platform.Chain.Publication.Published is { } release
                && !platform.Drafts.Exists(draft => draft.Release.Version > 1)
            )
                AssertIndices(release.Id.Quarter, release.Figures);

            void AssertIndices(Quarter quarter, Stored<Figures> figures) =>
                Assert.Equal(
                    story.Oracle.Indices(quarter, expected),
                    from index in platform.Blobs.Load(figures).Indices
                    from month in index.Months
                    select (
                        index.Category,
                        Month: Month.Of(month.Month),
                        month.Return,
                        month.Level,
                        month.Mandates,
                        month.Managers
                    ),
                    (one, other) =>
                        one with { Return = other.Return, Level = other.Level } == other
                        && Near(one.Return, other.Return, 1e-12)
                        && Near(one.Level, other.Level, 1e-8)
                );
        });

    [Fact]
    public void The_stories_reach_what_they_are_meant_to()
    {
        var platforms = Enumerable.Range(101, 10).Select(seed => Story.Told(seed).Platform).ToList();
        var releases = platforms.SelectMany(platform => platform.Archive.Releases).ToList();
        var rules = platforms
            .SelectMany(platform =>
                platform
                    .Archive.Journal.SelectMany(record => record.Verdicts!)
                    .SelectMany(verdict => platform.Blobs.Load(verdict.Report).Findings)
            )
            .Select(finding => finding.Rule)
            .ToHashSet();

        Assert.Contains(releases, release => release.Supersedes is not null);
        Assert.Contains(releases, release => release is { Sequence: > 1, Supersedes: null, MethodologyVersion: > 1 });
        Assert.Contains(platforms, platform => platform.Index().Months.Any(month => !month.BackHistory));
        Assert.Empty(
            new[]
            {
                "correction",
                "mandate-changed",
                "new-portfolio",
                "short-track-record",
                "unit-in-doubt",
                "same-file",
                "voided",
            }.Except(rules)
        );
    }

    private static bool Near(double one, double other, double tolerance) => Math.Abs(one - other) <= tolerance;
}
