using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>Declares arguments and options. Months, quarters and words are written as they are in JSON.</summary>
internal static class CommandSyntax
{
    public static Option<T> Option<T>(string name, string description, bool required = false)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            Required = required,
            HelpName = HelpName<T>(),
        };
        if (IsOurs<T>())
            option.CustomParser = result => Read<T>(name, result);
        return option;
    }

    public static Argument<T> Argument<T>(string name, string description, bool optional = false)
    {
        var most = typeof(T).IsArray ? ArgumentArity.OneOrMore.MaximumNumberOfValues : 1;
        var argument = new Argument<T>(name)
        {
            Description = description,
            HelpName = name,
            Arity = new(optional ? 0 : 1, most),
        };
        if (IsOurs<T>())
            argument.CustomParser = result => Read<T>(name, result);

        // The parser would take a misspelt option for a value.
        argument.Validators.Add(result =>
        {
            if (
                result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is
                { } stray
            )
                result.AddError($"There is no option {stray.Value}.");
        });
        return argument;
    }

    public static Command Does(this Command command, Func<CommandContext, Task<int>> action)
    {
        command.SetAction(
            async (parsed, cancellationToken) =>
            {
                using var call = new CommandContext(parsed, cancellationToken);
                return await action(call);
            }
        );
        return command;
    }

    public static Command Does(this Command command, Func<CommandContext, int> action) =>
        command.Does(call => Task.FromResult(action(call)));

    public static Command With(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
            command.Add(option);
        return command;
    }

    public static string Command(ParseResult parsed) => parsed.CommandResult.Command.Name;

    public static string PathOf(ParseResult parsed) => PathOf(parsed.CommandResult);

    public static string Word(object value) => JsonSerializer.SerializeToElement(value, Json.Options).ToString();

    private static string PathOf(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{PathOf(parent)} {result.Command.Name}" : "mpi";

    private static Type Single<T>() => typeof(T).GetElementType() ?? Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);

    private static bool IsOurs<T>() => Single<T>() is { IsValueType: true, IsPrimitive: false };

    private static string? HelpName<T>() =>
        Single<T>() switch
        {
            { IsEnum: true } words => string.Join('|', Enum.GetValues(words).Cast<object>().Select(Word)),
            var type when type == typeof(Quarter) => "2025Q2",
            var type when type == typeof(Month) => "2025-06",
            _ => null,
        };

    private static T? Read<T>(string name, ArgumentResult result)
    {
        string[] texts =
        [
            .. result.Tokens.Select(token =>
                Single<T>() == typeof(DateTimeOffset) ? Instant(token.Value) : token.Value
            ),
        ];
        try
        {
            // JSON would read "LOW,HIGH" as flags.
            return texts.Any(text => text.Contains(','))
                ? throw new JsonException()
                : JsonSerializer
                    .SerializeToElement<object?>(typeof(T).IsArray ? texts : texts.FirstOrDefault())
                    .Deserialize<T>(Json.Options);
        }
        catch (JsonException e)
        {
            result.AddError(
                $"\"{string.Join(' ', result.Tokens)}\" will not do for {name}. "
                    + Single<T>() switch
                    {
                        { IsEnum: true } => $"Give one of {HelpName<T>()!.Replace("|", ", ")}.",
                        var type when type == typeof(DateOnly) => "Give a date such as 2025-06-30.",
                        var type when type == typeof(DateTimeOffset) =>
                            "Give a time such as 2025-07-25T09:30:00Z, or a date.",
                        _ => e.Message,
                    }
            );
            return default;
        }
    }

    /// <summary>A time with no zone is in UTC, and a date alone means the end of that day.</summary>
    private static string Instant(string text) =>
        DateOnly.TryParseExact(text, "O", out var day) ? $"{day.ToDateTime(TimeOnly.MaxValue, DateTimeKind.Utc):O}"
        : text is [_, _, _, _, '-', ..]
        && DateTimeOffset.TryParse(text, null, DateTimeStyles.AssumeUniversal, out var time)
            ? $"{time:O}"
        : text;
}
