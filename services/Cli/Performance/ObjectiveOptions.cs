using Mpi.FileWriting;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;

namespace Mpi.Cli;

/// <summary>The options that describe an objective, and how its success is shown.</summary>
internal static class ObjectiveOptions
{
    private static readonly Option<ObjectiveType> Type = CommandSyntax.Option<ObjectiveType>(
        "--objective",
        "The objective's type.",
        required: true
    );
    private static readonly Option<string?> Years = CommandSyntax.Option<string?>(
        "--years",
        "The horizon: 5, or a range such as 3-5."
    );
    private static readonly Option<string?> Target = CommandSyntax.Option<string?>(
        "--target",
        "A rate; a margin over the benchmark's return; or a share of its yield or volatility."
    );

    private static readonly Option<string?> LowerBound = CommandSyntax.Option<string?>(
        "--lower-bound",
        "Volatility must be above this."
    );
    private static readonly Option<string?> Benchmark = CommandSyntax.Option<string?>(
        "--benchmark",
        "The benchmark's series."
    );
    private static readonly Option<string?> StandIn = CommandSyntax.Option<string?>(
        "--stand-in",
        "Used if there is no series for the benchmark."
    );
    private static readonly Option<Month?> Since = CommandSyntax.Option<Month?>(
        "--since",
        "The month in which the mandate last changed."
    );
    private static readonly Option<AssetClass?> Class = CommandSyntax.Option<AssetClass?>(
        "--asset-class",
        "Sets the tracking limit."
    );
    private static readonly Option<string?> Limit = CommandSyntax.Option<string?>(
        "--limit",
        "The largest mean daily tracking difference."
    );
    private static readonly Option<ObjectiveBasis> Basis = CommandSyntax.Option<ObjectiveBasis>(
        "--basis",
        "Whose words it is. The default is formal."
    );

    public static IEnumerable<Option> All =>
        [Type, Years, Target, LowerBound, Benchmark, StandIn, Since, Class, Limit, Basis];

    public static Objective Read(CommandContext call, string? series)
    {
        int?[] years =
            call.Get(Years)?.Split('-') is not { } parts ? [null]
            : parts.Length <= 2 && parts.All(part => int.TryParse(part, out _)) ? [.. parts.Select(int.Parse)]
            : throw new UsageException("Give --years as a whole number, or a range such as 3-5.");
        var objective = new Objective(call.Get(Type), call.Rate(Target))
        {
            Years = years[0],
            LongerYears = years.ElementAtOrDefault(1),
            LowerBound = call.Rate(LowerBound),
            Benchmark = call.Get(Benchmark),
            StandIn = call.Get(StandIn),
            Series = series,
            Since = call.Get(Since),
            AssetClass = call.Get(Class),
            Limit = call.Rate(Limit),
            Basis = call.Get(Basis),
        };
        return objective.Fault() is { } fault ? throw new UsageException(fault) : objective;
    }

    public static (string Name, Func<SuccessRate, object?> Value)[] Columns =>
        [
            ("objective", rate => rate.Objective.Type),
            ("meaning", rate => rate.Objective.Describe()),
            ("basis", rate => rate.Objective.Basis),
            ("years", rate => rate.Years),
            ("benchmark", rate => rate.Benchmark),
            ("first_window_end", rate => rate.First),
            ("last_window_end", rate => rate.Last),
            ("windows", rate => rate.Windows),
            ("successes", rate => rate.Successes),
            ("success_rate", rate => Rate.Of(rate.Share())),
            ("absent_because", rate => rate.AbsentBecause),
        ];
}
