using Mpi.FileWriting;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi methodology</c>: shows and changes the methodology's parameters (docs/methodology.md, "Versioned values").
/// </summary>
internal static class MethodologyCommands
{
    private static readonly Argument<string[]> Changes = CommandSyntax.Argument<string[]>(
        "NAME=VALUE",
        "The parameters to change, such as minimum-managers=4 or low-volatility-under=4.5%.",
        optional: true
    );

    private static readonly Option<bool> Recommended = CommandSyntax.Option<bool>(
        "--recommended",
        "Starts from the recommended protections against steering an index."
    );

    private static readonly Option<Quarter?> From = CommandSyntax.Option<Quarter?>(
        "--from",
        "The first quarter to which the version applies. With --recommended, the default is the first unpublished quarter."
    );

    public static Command Create() =>
        new("methodology", "Shows and changes the methodology's parameters.")
        {
            new Command("show", "Shows the parameters of every version of the methodology.").WithPortalAction(
                ShowAsync
            ),
            new Command("preview", "Shows the effect of changing parameters, without recording anything.")
            {
                Changes,
                From,
                Recommended,
            }.WithPortalAction(PreviewAsync),
            new Command("adopt", "Adopts a new version of the methodology from a given quarter onwards.")
            {
                Changes,
                From,
                Recommended,
            }.RecordsDecision(NextVersionAsync),
        };

    private static async Task<int> ShowAsync(CommandContext context)
    {
        var schedule = await LoadScheduleAsync(context);
        var versions = schedule
            .Adopted.Select(adopted => (adopted.Version, From: (Quarter?)adopted.From, adopted.Values))
            .Prepend((Version: 1, From: null, Values: new Methodology()));
        var sheet = Sheet.Of(
            from version in versions
            from parameter in MethodologyValues.List(version.Values)
            select (version.Version, version.From, parameter.Name, parameter.Value),
            ("version", row => row.Version),
            ("from", row => row.From),
            ("name", row => row.Name),
            ("value", row => row.Value)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> PreviewAsync(CommandContext context) =>
        await DecisionPreview.ShowAsync(context, await NextVersionAsync(context));

    private static async Task<MethodologySchedule> LoadScheduleAsync(CommandContext context) =>
        MethodologyVersions.ScheduleOf(await context.Portal.JournalAsync());

    private static async Task<NewDecision> NextVersionAsync(CommandContext context)
    {
        var schedule = await LoadScheduleAsync(context);
        var (changes, recommended) = (context.Get(Changes) ?? [], context.Get(Recommended));
        if (!recommended && (changes is [] || context.Get(From) is null))
            throw new UsageException("Give NAME=VALUE and --from, or --recommended.");

        var firstQuarter = context.Get(From) ?? await FirstUnpublishedQuarterAsync(context);
        var current = schedule.In(firstQuarter);
        var values = changes.Aggregate(
            recommended ? current.WithRecommendedValues() : current,
            MethodologyChange.Apply
        );
        return new NewDecision(new MethodologyAdopted(schedule.NextVersion, firstQuarter, values));
    }

    private static async Task<Quarter> FirstUnpublishedQuarterAsync(CommandContext context) =>
        MethodologyVersions.FirstUnpublishedQuarter(await context.Portal.ReleasesAsync(), DateTimeOffset.UtcNow);
}
