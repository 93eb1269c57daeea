namespace Mpi.UnitTests;

/// <summary>Compares the platform with the <see cref="Oracle"/> on random scenarios.</summary>
public sealed class OracleTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(101, 25)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void After_every_step_the_figures_match_the_independent_implementation(int seed) =>
        RandomScenario.Run(seed, scenario =>
        {
            var platform = scenario.Platform;
            var expected = scenario.Oracle.MandateMonths();
            List<OracleMonth> actual =
            [
                .. from constituent in platform.Pipeline.Constituents
                from month in constituent.Returns.Months
                select new OracleMonth(
                    constituent.Manager,
                    constituent.Mandate.Name,
                    constituent.Returns.TakeOn,
                    month.Month,
                    month.Return,
                    month.Portfolios
                ),
            ];
            Assert.Equal(expected, actual, (left, right) =>
                left with { Return = right.Return } == right && Near(left.Return, right.Return, 1e-15)
            );

            platform.Drafts.ForEach(draft => AssertIndices(draft.Release.Quarter, draft.Figures));

            // Without a restatement, what was published must still be right.
            if (
                platform.Pipeline.Publication.Published is { } release
                && !platform.Drafts.Exists(draft => draft.Release.Version > 1)
            )
                AssertIndices(release.Id.Quarter, release.Figures);

            void AssertIndices(Quarter quarter, Stored<Figures> figures) =>
                Assert.Equal(
                    scenario.Oracle.Indices(quarter, expected),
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
                    (left, right) =>
                        left with { Return = right.Return, Level = right.Level } == right
                        && Near(left.Return, right.Return, 1e-12)
                        && Near(left.Level, right.Level, 1e-8)
                );
        });

    [Fact]
    public void The_random_scenarios_cover_the_cases_that_they_are_meant_to()
    {
        var platforms = Enumerable.Range(101, 10).Select(seed => RandomScenario.Run(seed).Platform).ToList();
        var releases = platforms.SelectMany(platform => platform.Archive.Releases).ToList();
        var rules = platforms
            .SelectMany(platform =>
                platform
                    .Archive.Journal.SelectMany(record => record.Verdicts!)
                    .SelectMany(validation => platform.Blobs.Load(validation.Report).Findings)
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

    private static bool Near(double left, double right, double tolerance) => Math.Abs(left - right) <= tolerance;
}
