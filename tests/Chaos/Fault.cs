using Mpi.Ingestion.Domain;

namespace Mpi.ChaosTests;

internal enum Harm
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

/// <param name="Choice">Picks the victim, or the manner.</param>
/// <param name="Delay">How long after the step before it the fault strikes.</param>
internal sealed record Fault(Harm Harm, int Choice, TimeSpan Delay)
{
    private static readonly (Harm Harm, int Times)[] Repeats =
    [
        (Harm.Kill, 6),
        (Harm.CutDatabase, 2),
        (Harm.CutBus, 2),
        (Harm.Duplicate, 3),
        (Harm.Reorder, 2),
        (Harm.BreakUpload, 2),
    ];

    /// <summary>Deals rounds of 25. Each has every kind once before any is repeated, so even a short run has them all.</summary>
    public static List<Fault> Plan(int count, int seed)
    {
        var (random, plan) = (new Random(seed), new List<Fault>());
        while (plan.Count < count)
        {
            Harm[] repeats = [.. Repeats.SelectMany(kind => Enumerable.Repeat(kind.Harm, kind.Times))];
            foreach (var deck in new[] { Enum.GetValues<Harm>(), repeats })
            {
                random.Shuffle(deck);
                plan.AddRange(
                    deck.Select(harm => new Fault(harm, random.Next(), TimeSpan.FromMilliseconds(random.Next(400))))
                );
            }
        }

        return plan[..count];
    }

    public T Among<T>(params IReadOnlyList<T> choices) => choices[Choice % choices.Count];
}
