using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Cli;

/// <summary>The options with which a user settles what a file leaves in doubt, and the reading of series files under them.</summary>
internal static class ReadingOptions
{
    public static readonly Option<ReturnUnit?> Unit = CommandSyntax.Option<ReturnUnit?>(
        "--unit",
        "What bare returns mean, where that is in doubt."
    );

    public static readonly Option<bool> Levels = CommandSyntax.Option<bool>(
        "--levels",
        "The series are daily or monthly prices or levels. Returns are taken between month ends."
    );

    public static readonly Option<string[]> WriteOff = CommandSyntax.Option<string[]>(
        "--write-off",
        "An instrument that is worth nothing from its first price of 0. It can be repeated."
    );

    public static readonly Option<DayMonthOrder?> DateOrder = CommandSyntax.Option<DayMonthOrder?>(
        "--date-order",
        "The order of day and month in dates such as 03/04/2025, in every file."
    );

    public static SeriesOptions Of(CommandContext call)
    {
        if (call.Get(Levels) && call.Get(Unit) is not null)
            throw new UsageException("Levels have no unit. Give --levels or --unit, not both.");

        return new SeriesOptions
        {
            Unit = call.Get(Unit),
            Levels = call.Get(Levels),
            WriteOffs = call.Has(WriteOff) ? call.Get(WriteOff) : [],
            DateOrder = call.Get(DateOrder),
            Password = call.Get(LocalFile.Password),
        };
    }

    /// <summary>Reads the named series, and reports what was found in them.</summary>
    /// <param name="optional">Series that are read only if the file has them.</param>
    /// <exception cref="FileRefusedException">The dates or those series have errors.</exception>
    public static Dictionary<string, ReturnSeries> ReadReturns(
        this CommandContext call,
        string path,
        string[] names,
        string[] optional,
        DateOnly to
    )
    {
        var wanted = names.Concat(optional).Distinct(Names.Comparer).ToList();
        if (wanted.Find(name => string.IsNullOrWhiteSpace(name) || Names.Match(name, "Date")) is { } wrong)
            throw new UsageException($"\"{wrong}\" cannot be a series. Name a column of returns.");

        var columns = wanted.Select(name => SeriesTable.SeriesColumn(name, required: names.Contains(name)));
        var (series, findings) = ReturnSeriesFile.Read(LocalFile.Read(path), columns, Of(call) with { To = to });
        call.Accept(path, findings);
        return series!;
    }
}
