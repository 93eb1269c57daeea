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
    RefusingSubscriber,
    UnreadableMessage,
    DamagedBlob,
    FrozenLeader,
    FullDisk,
}

/// <summary>One planned fault.</summary>
/// <param name="Choice">A random number that selects the fault's target or variant.</param>
/// <param name="Delay">The delay between the previous step and the fault.</param>
internal sealed record Fault(FaultKind FaultKind, int Choice, TimeSpan Delay)
{
    private static readonly (FaultKind FaultKind, int Times)[] Repeats =
    [
        (FaultKind.Kill, 10),
        (FaultKind.CutDatabase, 5),
        (FaultKind.CutBus, 5),
        (FaultKind.Duplicate, 6),
        (FaultKind.Reorder, 4),
        (FaultKind.BreakUpload, 3),
        (FaultKind.UnreadableMessage, 2),
        (FaultKind.DamagedBlob, 2),
    ];

    /// <summary>
    /// Plans faults in shuffled rounds of 50. Each round has every kind once before any repeat, so even a short run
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

        // A subscriber can only refuse releases that are still to come, so the first such fault leads the plan.
        var firstRefusal = plan.FindIndex(fault => fault.FaultKind == FaultKind.RefusingSubscriber);
        return [.. plan.Index().OrderBy(fault => fault.Index != firstRefusal).Select(fault => fault.Item).Take(count)];
    }

    public T Choose<T>(params IReadOnlyList<T> choices) => choices[Choice % choices.Count];
}
