using System.Globalization;
using Mpi.FileReading;
using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary>Reads rates and amounts from the command line.</summary>
internal static class RateParser
{
    public static double? Rate(this CommandContext call, Option<string?> option) =>
        call.Get(option) is { } text ? Read(option.Name, text) : null;

    /// <summary>5%, or the fraction 0.05. A bare number from <paramref name="ambiguousFrom"/> on is more likely a percentage.</summary>
    public static double Read(string name, string text, double ambiguousFrom = 1) =>
        Amount(name, text.TrimEnd('%')) is var number && text.EndsWith('%') ? Percent.ToFraction(number)
        : Math.Abs(number) < ambiguousFrom ? number
        : throw new UsageException($"{name} {text} could be a fraction or a percentage. Write it with its % sign.");

    public static double Amount(string name, string text) =>
        double.TryParse(text, NumberStyles.Float, null, out var number) && double.IsFinite(number)
            ? number
            : throw new UsageException($"\"{text}\" will not do for {name}. Give a number such as 0.5% or 250000.");
}
