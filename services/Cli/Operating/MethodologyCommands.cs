using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class MethodologyCommands
{
    private static readonly Argument<string[]> Changes = CommandSyntax.Argument<string[]>(
        "NAME=VALUE",
        "Such as minimum-managers=4 or low-volatility-under=4.5%."
    );

    public static Command Create() =>
        new("methodology", "Shows and changes the methodology's values.")
        {
            new Command("show", "Shows every version's values.").Online(async call =>
                call.Show(Versions(await ScheduleAsync(call)))
            ),
            new Command("preview", "Shows what a change would do, and records nothing.")
            {
                Changes,
                MandateCommands.From,
            }.Online(async call => await DecisionSubmitter.PreviewAsync(call, await NextVersionAsync(call))),
            new Command("adopt", "Adopts a new version from a quarter on.") { Changes, MandateCommands.From }.Decides(
                NextVersionAsync
            ),
        };

    private static async Task<MethodologySchedule> ScheduleAsync(CommandContext call) =>
        (await call.Portal.JournalAsync())
            .Where(record => record.Entry.Manager is null)
            .Aggregate(MethodologySchedule.Original, (schedule, record) => schedule.After(record.Entry.Input));

    private static async Task<NewDecision> NextVersionAsync(CommandContext call)
    {
        var (schedule, from) = (await ScheduleAsync(call), call.Get(MandateCommands.From));
        var values = call.Get(Changes).Aggregate(schedule.In(from), With);
        return new NewDecision(new MethodologyAdopted(schedule.Adopted.Count + 2, from, values));
    }

    private static Methodology With(Methodology methodology, string change)
    {
        var values = ValuesOf(methodology);
        if (
            change.Split('=', 2) is not [var name, var text]
            || values.FirstOrDefault(value => NameOf(value.Key) == name).Key is not { } key
        )
            throw new UsageException(
                $"Write {change} as NAME=VALUE, with one of {string.Join(", ", values.Select(value => NameOf(value.Key)))}."
            );

        try
        {
            values[key] =
                bool.TryParse(text, out var truth) ? truth
                : double.Parse(text.TrimEnd('%'), NumberStyles.Float) is var number && text.EndsWith('%')
                    ? Percent.ToFraction(number)
                : number;
            return Json.Read<Methodology>(Json.Write(values));
        }
        catch (Exception e) when (e is FormatException or JsonException or ArgumentException)
        {
            throw new UsageException(
                $"\"{text}\" will not do for {name}, which is now {ValuesOf(methodology)[key]}. Give a value of that kind."
            );
        }
    }

    private static Sheet Versions(MethodologySchedule schedule) =>
        Sheet.Of(
            from version in schedule
                .Adopted.Select(adopted => (adopted.Version, From: (Quarter?)adopted.From, adopted.Values))
                .Prepend((Version: 1, From: null, Values: new Methodology()))
            from value in ValuesOf(version.Values)
            select (version.Version, version.From, value.Key, Value: value.Value!),
            ("version", row => row.Version),
            ("from", row => row.From),
            ("name", row => NameOf(row.Key)),
            ("value", row => row.Value.GetValueKind() != JsonValueKind.Number ? row.Value.GetValue<bool>()
                : row.Value.AsValue().TryGetValue<int>(out var whole) ? whole
                : (object)row.Value.GetValue<double>())
        );

    private static JsonObject ValuesOf(Methodology methodology) => JsonNode.Parse(Json.Write(methodology))!.AsObject();

    private static string NameOf(string key) => JsonNamingPolicy.KebabCaseLower.ConvertName(key);
}
