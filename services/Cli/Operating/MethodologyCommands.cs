using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi methodology</c>: shows and changes the methodology's parameters (docs/methodology.md, "Versioned values").
/// </summary>
internal static class MethodologyCommands
{
    private static readonly Argument<string[]> Changes = CommandSyntax.Argument<string[]>(
        "NAME=VALUE",
        "The parameters to change, such as minimum-managers=4 or low-volatility-under=4.5%."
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
                MandateCommands.From,
            }.WithPortalAction(PreviewAsync),
            new Command("adopt", "Adopts a new version of the methodology from a given quarter onwards.")
            {
                Changes,
                MandateCommands.From,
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
            from parameter in ToJson(version.Values)
            select (version.Version, version.From, parameter.Key, Value: parameter.Value!),
            ("version", row => row.Version),
            ("from", row => row.From),
            ("name", row => ParameterName(row.Key)),
            ("value", row => ToCell(row.Value))
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> PreviewAsync(CommandContext context) =>
        await DecisionPreview.ShowAsync(context, await NextVersionAsync(context));

    private static async Task<MethodologySchedule> LoadScheduleAsync(CommandContext context)
    {
        var journal = await context.Portal.JournalAsync();
        var platformEntries = journal.Where(record => record.Entry.Manager is null);
        return platformEntries.Aggregate(MethodologySchedule.Original, (schedule, record) =>
            schedule.After(record.Entry.Input)
        );
    }

    private static async Task<NewDecision> NextVersionAsync(CommandContext context)
    {
        var schedule = await LoadScheduleAsync(context);
        var firstQuarter = context.Get(MandateCommands.From);
        var values = context.Get(Changes).Aggregate(schedule.In(firstQuarter), ApplyChange);

        // The original methodology is version 1, and is not in the list of adopted versions.
        var version = schedule.Adopted.Count + 2;
        return new NewDecision(new MethodologyAdopted(version, firstQuarter, values));
    }

    /// <summary>
    /// Applies one NAME=VALUE change to the methodology's JSON, so that the serialiser checks its type.
    /// </summary>
    private static Methodology ApplyChange(Methodology methodology, string change)
    {
        var values = ToJson(methodology);
        var keys = values.Select(value => value.Key).ToList();
        if (
            change.Split('=', 2) is not [var name, var text]
            || keys.Find(known => ParameterName(known) == name) is not { } key
        )
            throw new UsageException(
                $"Write {change} as NAME=VALUE, with one of {string.Join(", ", keys.Select(ParameterName))}."
            );

        try
        {
            values[key] = ParseValue(text);
            return Json.Read<Methodology>(Json.Write(values));
        }
        catch (Exception e) when (e is FormatException or JsonException or ArgumentException)
        {
            throw new UsageException(
                $"\"{text}\" is not a valid value for {name}, which is now {ToJson(methodology)[key]}. "
                    + "Give a value of that kind."
            );
        }
    }

    private static JsonNode ParseValue(string text)
    {
        if (bool.TryParse(text, out var flag))
            return flag;

        var number = double.Parse(text.TrimEnd('%'), NumberStyles.Float);
        return text.EndsWith('%') ? Percent.ToFraction(number) : number;
    }

    private static object ToCell(JsonNode value)
    {
        if (value.GetValueKind() != JsonValueKind.Number)
            return value.GetValue<bool>();
        if (value.AsValue().TryGetValue<int>(out var integer))
            return integer;

        return value.GetValue<double>();
    }

    private static JsonObject ToJson(Methodology methodology) => JsonNode.Parse(Json.Write(methodology))!.AsObject();

    private static string ParameterName(string jsonKey) => JsonNamingPolicy.KebabCaseLower.ConvertName(jsonKey);
}
