using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>
/// A random sequence of valuations, holdings, prices, policies and decisions about them. The same seed gives the same
/// sequence.
/// </summary>
internal sealed class RandomSourceScenario(int seed)
{
    private readonly Random random = new(seed);
    private readonly List<long> submissions = [];
    private readonly TestPlatform platform = new();
    private Month latest = M("2024-12");

    /// <summary>
    /// Random valuations. Each month has a cash flow with a valuation on the same day, and a fee at its end.
    /// </summary>
    public static List<TestValuation> Valuations(Random random, string reference, Month from, Month to) =>
        [
            .. Enumerable
                .Range(0, to - from + 1)
                .Select(offset => from + offset)
                .SelectMany(month =>
                    new TestValuation[]
                    {
                        new(
                            $"{month.LastDay.AddDays(-9):O}",
                            random.Next(950, 1050),
                            random.Next(-3, 4) * 40,
                            null,
                            reference
                        ),
                        new($"{month.LastDay:O}", random.Next(950, 1050), null, random.Next(3), reference),
                    }
                ),
        ];

    public TestPlatform Run()
    {
        platform
            .On("2025-01-06")
            .GivenFlatPrices()
            .Given(TrackRecord(), "Birch")
            .Given(TrackRecord(), "Cedar")
            .Register("Acme");
        if (seed % 2 == 0)
            Remember(platform.Send(TrackRecord()));
        Remember(
            platform.SendValuations([
                .. Valuations(random, "P1", latest - 36, latest),
                .. Valuations(random, "P2", latest - 5, latest),
            ])
        );
        platform.Approve();
        for (var step = 0; step < 16; step++)
        {
            try
            {
                RandomStep();
            }
            catch (RefusedException)
            {
                // A decision that the journal refuses changes nothing.
            }
        }

        return platform;
    }

    private void RandomStep()
    {
        var month = latest - random.Next(8);
        var reference = $"P{random.Next(1, 4)}";
        switch (random.Next(12))
        {
            case 0 or 1:
                latest += 3;
                platform.On($"{latest.LastDay.AddDays(6):O}");
                Remember(
                    platform.SendValuations([
                        .. Valuations(random, "P1", latest - 2, latest),
                        .. Valuations(random, "P3", latest - 3, latest),
                    ])
                );
                break;
            case 2:
                Remember(platform.SendValuations(Valuations(random, reference, month, month)));
                break;
            case 3:
                Remember(platform.Send(TrackRecord(reference, $"{latest}", 6)));
                break;
            case 4:
                var policy = new ReturnPolicy(
                    (ReturnMethod)random.Next(3),
                    LargeFlow: new(0.1),
                    Fees: [new(0.01)],
                    ReportedGross: true
                );
                platform.Decide(new PolicyDeclared("Growth", policy, random.Next(2) == 0 ? null : latest + 2));
                break;
            case 5:
                platform.Decide(new SourceDeclared(Growth, (Source)random.Next(2), month.Quarter));
                break;
            case 6:
                Remember(
                    platform.SendHoldings($"{month.LastDay:O},A,{random.Next(1, 99)}%", $"{month.LastDay:O},B,50%")
                );
                break;
            case 7:
                platform.GivenReferenceFile(
                    ReferenceKind.Prices,
                    $"Date,A\n{month.LastDay:O},{random.Next(90, 110)}\n"
                );
                break;
            case 8:
                platform.Decide(
                    new SubmissionVoided(submissions[random.Next(submissions.Count / 2, submissions.Count)])
                );
                break;
            case 9:
                platform.Decide(new RowsRetracted(month, month, null, Growth, (Source)random.Next(3)));
                break;
            case 10:
                platform.Decide(
                    new CompositesDefined([
                        new($"C{random.Next(9)}", Currency.GBP) { Weighting = (Weighting)random.Next(5) },
                    ])
                );
                platform.Decide(new PortfoliosProfiled([new(reference, month) { FeePaying = random.Next(2) == 0 }]));
                platform.Decide(
                    new ObjectiveSet(Growth, new Objective(ObjectiveType.TargetReturn, 0.01) { Years = 1 })
                );
                break;
            case 11 when platform.Drafts.Count > 0:
                platform.Approve();
                break;
        }
    }

    private void Remember(SubmissionResult sent) => submissions.Add(sent.Number);
}
