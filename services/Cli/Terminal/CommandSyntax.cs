using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>
/// Helpers that declare commands, arguments and options. Months, quarters, dates and enum values are parsed by the JSON
/// serialiser, so they are spelled the same on the command line as in the API.
/// </summary>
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
        if (IsParsedAsJson<T>())
            option.CustomParser = result => ParseAsJson<T>(name, result);
        return option;
    }

    public static Argument<T> Argument<T>(string name, string description, bool optional = false)
    {
        var maximumValues = typeof(T).IsArray ? ArgumentArity.OneOrMore.MaximumNumberOfValues : 1;
        var argument = new Argument<T>(name)
        {
            Description = description,
            HelpName = name,
            Arity = new(optional ? 0 : 1, maximumValues),
        };
        if (IsParsedAsJson<T>())
            argument.CustomParser = result => ParseAsJson<T>(name, result);

        // System.CommandLine would otherwise accept a misspelt option as this argument's value.
        argument.Validators.Add(result =>
        {
            var unknown = result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal));
            if (unknown is not null)
                result.AddError($"There is no option {unknown.Value}.");
        });
        return argument;
    }

    /// <summary>Sets the action that runs the command and returns its exit code.</summary>
    public static Command WithAction(this Command command, Func<CommandContext, Task<int>> action)
    {
        command.SetAction(
            async (parsed, cancellationToken) =>
            {
                using var context = new CommandContext(parsed, cancellationToken);
                return await action(context);
            }
        );
        return command;
    }

    public static Command WithAction(this Command command, Func<CommandContext, int> action) =>
        command.WithAction(context => Task.FromResult(action(context)));

    public static Command WithOptions(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
            command.Add(option);
        return command;
    }

    public static string CommandName(ParseResult parsed) => parsed.CommandResult.Command.Name;

    /// <summary>The full name of the invoked command, such as "mpi manager add".</summary>
    public static string PathOf(ParseResult parsed) => PathOf(parsed.CommandResult);

    /// <summary>Formats a value as it is spelled in JSON and on the command line, without quotes.</summary>
    public static string FormatValue(object value) => JsonSerializer.SerializeToElement(value, Json.Options).ToString();

    private static string PathOf(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{PathOf(parent)} {result.Command.Name}" : "mpi";

    /// <summary>The type of a single value: the element type of an array, or the type inside a nullable.</summary>
    private static Type ValueTypeOf<T>() =>
        typeof(T).GetElementType() ?? Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);

    private static bool IsParsedAsJson<T>() => ValueTypeOf<T>() is { IsValueType: true, IsPrimitive: false };

    private static string? HelpName<T>() =>
        ValueTypeOf<T>() switch
        {
            { IsEnum: true } enumType => string.Join('|', Enum.GetValues(enumType).Cast<object>().Select(FormatValue)),
            var type when type == typeof(Quarter) => "2025Q2",
            var type when type == typeof(Month) => "2025-06",
            _ => null,
        };

    private static T? ParseAsJson<T>(string name, ArgumentResult result)
    {
        var isTimestamp = ValueTypeOf<T>() == typeof(DateTimeOffset);
        string[] texts =
        [
            .. result.Tokens.Select(token => isTimestamp ? NormalizeTimestamp(token.Value) : token.Value),
        ];
        try
        {
            // The serialiser would read "LOW,HIGH" as a combination of enum flags.
            if (texts.Any(text => text.Contains(',')))
                throw new JsonException();

            var json = JsonSerializer.SerializeToElement<object?>(typeof(T).IsArray ? texts : texts.FirstOrDefault());
            return json.Deserialize<T>(Json.Options);
        }
        catch (JsonException e)
        {
            result.AddError(
                $"\"{string.Join(' ', result.Tokens)}\" is not a valid value for {name}. {FormatHint<T>() ?? e.Message}"
            );
            return default;
        }
    }

    private static string? FormatHint<T>() =>
        ValueTypeOf<T>() switch
        {
            { IsEnum: true } => $"Give one of {HelpName<T>()!.Replace("|", ", ")}.",
            var type when type == typeof(DateOnly) => "Give a date such as 2025-06-30.",
            var type when type == typeof(DateTimeOffset) => "Give a time such as 2025-07-25T09:30:00Z, or a date.",
            _ => null,
        };

    /// <summary>
    /// Converts a time to ISO 8601. A time with no zone is in UTC, and a date alone means the end of that day. Any
    /// other text is returned unchanged, for the serialiser to reject.
    /// </summary>
    private static string NormalizeTimestamp(string text)
    {
        if (DateOnly.TryParseExact(text, "O", out var day))
            return $"{day.ToDateTime(TimeOnly.MaxValue, DateTimeKind.Utc):O}";

        // ISO 8601 has a dash after its four-digit year. Requiring one keeps out ambiguous dates such as 01/02/2025.
        var hasDashAfterYear = text is [_, _, _, _, '-', ..];
        if (hasDashAfterYear && DateTimeOffset.TryParse(text, null, DateTimeStyles.AssumeUniversal, out var time))
            return $"{time:O}";

        return text;
    }
}
