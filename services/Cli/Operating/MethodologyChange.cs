using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>Reads a NAME=VALUE argument that changes one of the methodology's values.</summary>
internal static class MethodologyChange
{
    public static Methodology Apply(Methodology methodology, string change)
    {
        var values = MethodologyValues.List(methodology).ToList();
        if (change.Split('=', 2) is not [var name, var text] || !values.Exists(value => value.Name == name))
        {
            var names = string.Join(", ", values.Select(value => value.Name));
            throw new UsageException($"Write {change} as NAME=VALUE, with one of {names}.");
        }

        if (MethodologyValues.With(methodology, name, text) is { } changed)
            return changed;

        var current = CommandSyntax.FormatValue(values.Single(value => value.Name == name).Value).ToLowerInvariant();
        throw new UsageException(
            $"\"{text}\" is not a valid value for {name}, which is now {current}. Give a value of that kind."
        );
    }
}
