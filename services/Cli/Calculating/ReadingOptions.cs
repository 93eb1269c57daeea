using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Cli;

/// <summary>
/// The options that resolve ambiguities in a file, such as its unit or date order, and the method that reads a file of
/// return series with them.
/// </summary>
internal static class ReadingOptions
{
    public static readonly Option<ReturnUnit?> Unit = CommandSyntax.Option<ReturnUnit?>(
        "--unit",
        "The unit of returns that have no % sign, for when it cannot be detected."
    );

    public static readonly Option<bool> Levels = CommandSyntax.Option<bool>(
        "--levels",
        "Reads the series as daily or monthly prices or index levels, and calculates returns between month ends."
    );

    public static readonly Option<string[]> WriteOff = CommandSyntax.Option<string[]>(
        "--write-off",
        "Treats this instrument as worthless from its first price of 0. Can be repeated."
    );

    public static readonly Option<DayMonthOrder?> DateOrder = CommandSyntax.Option<DayMonthOrder?>(
        "--date-order",
        "The order of day and month in dates such as 03/04/2025. Applies to every input file."
    );

    public static SeriesOptions Read(CommandContext context)
    {
        if (context.Get(Levels) && context.Get(Unit) is not null)
            throw new UsageException("Levels have no unit. Give --levels or --unit, not both.");

        return new SeriesOptions
        {
            Unit = context.Get(Unit),
            Levels = context.Get(Levels),
            WriteOffs = context.Has(WriteOff) ? context.Get(WriteOff) : [],
            DateOrder = context.Get(DateOrder),
            Password = context.Get(LocalFile.PasswordOption),
        };
    }

    /// <summary>Reads the named series, and reports their findings.</summary>
    /// <param name="optional">Series that are read only if the file has them.</param>
    /// <exception cref="FileRefusedException">The dates or those series have errors.</exception>
    public static Dictionary<string, ReturnSeries> ReadReturns(
        this CommandContext context,
        string path,
        string[] names,
        string[] optional,
        DateOnly to
    )
    {
        var wanted = names.Concat(optional).Distinct(Names.Comparer).ToList();
        if (wanted.Find(name => string.IsNullOrWhiteSpace(name) || Names.Match(name, "Date")) is { } invalid)
            throw new UsageException($"\"{invalid}\" cannot be a series. Name a column of returns.");

        var columns = wanted.Select(name => SeriesTable.SeriesColumn(name, required: names.Contains(name)));
        var (series, findings) = ReturnSeriesFile.Read(LocalFile.Read(path), columns, Read(context) with { To = to });
        context.ReportAndThrowOnErrors(path, findings);
        return series!;
    }
}
