using Mpi.FileWriting;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;

namespace Mpi.Cli;

/// <summary>
/// The options that describe an objective (docs/success-rates.md, "Objectives"), and the output columns of its success
/// rate.
/// </summary>
internal static class ObjectiveOptions
{
    private static readonly Option<ObjectiveType> Type = CommandSyntax.Option<ObjectiveType>(
        "--objective",
        "The type of objective.",
        required: true
    );
    private static readonly Option<string?> Years = CommandSyntax.Option<string?>(
        "--years",
        "The time horizon in years: a number such as 5, or a range such as 3-5."
    );
    private static readonly Option<string?> Target = CommandSyntax.Option<string?>(
        "--target",
        "Depending on the objective: a rate, a margin over the benchmark's return, "
            + "or a share of the benchmark's yield or volatility."
    );

    private static readonly Option<string?> LowerBound = CommandSyntax.Option<string?>(
        "--lower-bound",
        "A level that volatility must also exceed, in the same terms as --target."
    );
    private static readonly Option<string?> Benchmark = CommandSyntax.Option<string?>(
        "--benchmark",
        "The name of the benchmark series."
    );
    private static readonly Option<string?> StandIn = CommandSyntax.Option<string?>(
        "--stand-in",
        "The series to use if there is none for the benchmark, such as a tracker fund."
    );
    private static readonly Option<Month?> Since = CommandSyntax.Option<Month?>(
        "--since",
        "The month in which the mandate last changed. Earlier history is ignored."
    );
    private static readonly Option<AssetClass?> Class = CommandSyntax.Option<AssetClass?>(
        "--asset-class",
        "The asset class, which sets the default limit of a tracking objective."
    );
    private static readonly Option<string?> Limit = CommandSyntax.Option<string?>(
        "--limit",
        "The largest mean daily tracking difference allowed. Overrides the limit for --asset-class."
    );
    private static readonly Option<ObjectiveBasis> Basis = CommandSyntax.Option<ObjectiveBasis>(
        "--basis",
        "Whether this is the formal objective or an analyst's expected outcome. The default is formal."
    );

    public static IEnumerable<Option> All =>
        [Type, Years, Target, LowerBound, Benchmark, StandIn, Since, Class, Limit, Basis];

    public static Objective Read(CommandContext context, string? series)
    {
        var years = ParseYears(context.Get(Years));
        var objective = new Objective(context.Get(Type), context.GetRate(Target))
        {
            Years = years[0],
            LongerYears = years.ElementAtOrDefault(1),
            LowerBound = context.GetRate(LowerBound),
            Benchmark = context.Get(Benchmark),
            StandIn = context.Get(StandIn),
            Series = series,
            Since = context.Get(Since),
            AssetClass = context.Get(Class),
            Limit = context.GetRate(Limit),
            Basis = context.Get(Basis),
        };
        return objective.Check() is { } refusal ? throw new UsageException(refusal.Because) : objective;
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

    /// <summary>Returns one number, the two ends of a range, or a single null if the option was not given.</summary>
    private static int?[] ParseYears(string? text)
    {
        if (text is null)
            return [null];

        var parts = text.Split('-');
        if (parts.Length > 2 || !parts.All(part => int.TryParse(part, out _)))
            throw new UsageException("Give --years as a whole number, or a range such as 3-5.");

        return [.. parts.Select(int.Parse)];
    }
}
