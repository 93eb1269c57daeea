using System.Globalization;
using Mpi.FileReading;

namespace Mpi.Cli;

/// <summary>Reads rates and amounts from the command line.</summary>
internal static class RateParser
{
    public static double? GetRate(this CommandContext context, Option<string?> option) =>
        context.Get(option) is { } text ? ParseRate(option.Name, text) : null;

    /// <summary>Parses a percentage such as 5%, or a fraction such as 0.05, and returns the fraction.</summary>
    /// <param name="ambiguousFrom">
    /// A number of at least this size with no % sign is rejected, because it was probably meant as a percentage.
    /// </param>
    public static double ParseRate(string name, string text, double ambiguousFrom = 1)
    {
        var number = ParseNumber(name, text.TrimEnd('%'));
        if (text.EndsWith('%'))
            return Percent.ToFraction(number);
        if (Math.Abs(number) < ambiguousFrom)
            return number;

        throw new UsageException($"{name} {text} could be a fraction or a percentage. Write it with its % sign.");
    }

    public static double ParseNumber(string name, string text) =>
        double.TryParse(text, NumberStyles.Float, null, out var number) && double.IsFinite(number)
            ? number
            : throw new UsageException(
                $"\"{text}\" is not a valid value for {name}. Give a number such as 0.5% or 250000."
            );
}
