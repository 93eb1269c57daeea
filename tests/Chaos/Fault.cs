namespace Mpi.ChaosTests;

/// <summary>The kinds of fault that the chaos test injects.</summary>
internal enum FaultKind
{
    Kill,
    RestartPostgres,
    RestartRabbitMq,
    CutDatabase,
    CutBus,
    Duplicate,
    Reorder,
    BreakUpload,
}

/// <summary>One planned fault.</summary>
/// <param name="Choice">A random number that selects the fault's target or variant.</param>
/// <param name="Delay">The delay between the previous step and the fault.</param>
internal sealed record Fault(FaultKind FaultKind, int Choice, TimeSpan Delay)
{
    private static readonly (FaultKind FaultKind, int Times)[] Repeats =
    [
        (FaultKind.Kill, 6),
        (FaultKind.CutDatabase, 2),
        (FaultKind.CutBus, 2),
        (FaultKind.Duplicate, 3),
        (FaultKind.Reorder, 2),
        (FaultKind.BreakUpload, 2),
    ];

    /// <summary>
    /// Plans faults in shuffled rounds of 25. Each round has every kind once before any repeat, so even a short run
    /// covers all kinds.
    /// </summary>
    public static List<Fault> Plan(int count, int seed)
    {
        var (random, plan) = (new Random(seed), new List<Fault>());
        while (plan.Count < count)
        {
            FaultKind[] repeats = [.. Repeats.SelectMany(kind => Enumerable.Repeat(kind.FaultKind, kind.Times))];
            foreach (var kinds in new[] { Enum.GetValues<FaultKind>(), repeats })
            {
                random.Shuffle(kinds);
                plan.AddRange(
                    kinds.Select(faultKind => new Fault(
                        faultKind,
                        random.Next(),
                        TimeSpan.FromMilliseconds(random.Next(400))
                    ))
                );
            }
        }

        return plan[..count];
    }

    public T Choose<T>(params IReadOnlyList<T> choices) => choices[Choice % choices.Count];
}
