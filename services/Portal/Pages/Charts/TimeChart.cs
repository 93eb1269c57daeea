using Mpi.History;
using Mpi.Performance;

namespace Mpi.Portal.Pages;

/// <param name="Colour">A class of the style sheet.</param>
internal sealed record ChartSeries(string Name, string Colour, ReturnSeries Returns)
{
    public Month? BackHistoryTo { get; init; }

    public Func<Month, bool> IsRestated { get; init; } = _ => false;

    public static ChartSeries Of(IndexFigures index, PublicReleaseView edition) =>
        new(DisplayFormat.Index(index), DisplayFormat.Colour(index.Category), index.Series())
        {
            BackHistoryTo = index.Months.LastOrDefault(month => month.BackHistory) is { } last
                ? Month.Of(last.Month)
                : null,
            IsRestated = month => edition.IsRestated(index, month),
        };

    public ChartSeries Between(Month first, Month last) =>
        this with
        {
            Returns = new ReturnSeries(Returns.Months.Where(month => first <= month.Month && month.Month <= last)),
        };
}

/// <summary>Growth, or the fall from the last peak, month by month. Positions are percentages of the plot.</summary>
internal sealed class TimeChart
{
    private const double Start = 100;

    private readonly Month first;
    private readonly Month last;

    private TimeChart(IEnumerable<ChartSeries> traces, bool falls)
    {
        Falls = falls;
        Lines =
        [
            .. traces
                .Where(trace => trace.Returns.Count > 0)
                .Select(trace => (trace, trace.Returns.Runs().ConvertAll(Points))),
        ];
        var points = Lines.SelectMany(line => line.Runs).SelectMany(run => run).DefaultIfEmpty().ToList();
        (first, last) = (points.Min(point => point.Month), points.Max(point => point.Month));
        Axis = Axis.Over(points.Select(point => point.Value), falls ? 0.02 : 5);
    }

    public bool Falls { get; }

    public Axis Axis { get; }

    public List<(ChartSeries Trace, List<List<(Month Month, double Value)>> Runs)> Lines { get; }

    public double Base => Falls ? 0 : Start;

    public Month? BackHistoryTo =>
        Lines.Max(line => line.Trace.BackHistoryTo) is { } end && end > first ? new[] { end, last }.Min() : null;

    /// <summary>The stretches between one run of a line and its next.</summary>
    public IEnumerable<(double From, double Width)> Gaps =>
        from line in Lines
        from pair in line.Runs.Zip(line.Runs.Skip(1))
        select (
            Across(pair.First[^1].Month),
            Math.Round(Across(pair.Second[0].Month) - Across(pair.First[^1].Month), 2)
        );

    /// <summary>The starts of at most eight years. A phone leaves out the minor ones.</summary>
    public IEnumerable<(int Year, double At, bool Minor)> Years
    {
        get
        {
            List<int> years = [.. Enumerable.Range(first.Year + 1, last.Year - first.Year)];
            return years
                .Chunk((years.Count / 9) + 1)
                .Select(
                    (chunk, index) => (chunk[0], Across(new Month(chunk[0], 1) - 1), years.Count > 6 && index % 2 == 1)
                );
        }
    }

    /// <summary>The chart in words, for those who cannot see it.</summary>
    public string Description =>
        (Falls ? "Falls from the last peak. " : "Growth of 100. ")
        + string.Join(
            " ",
            from line in Lines
            from run in line.Runs
            select $"{line.Trace.Name}, {DisplayFormat.Month(run[1].Month)} to {DisplayFormat.Month(run[^1].Month)}: "
                + (
                    Falls
                        ? $"at worst {DisplayFormat.Percent(run.Min(point => point.Value))}."
                        : $"ends at {DisplayFormat.Number(run[^1].Value, 1)}."
                )
        );

    public static TimeChart OfGrowth(params IEnumerable<ChartSeries> traces) => new(traces, falls: false);

    public static TimeChart OfFalls(params IEnumerable<ChartSeries> traces) => new(traces, falls: true);

    public double Across(Month month) => Math.Round(100.0 * (month - first) / (last - first), 2);

    public string Label(double tick) => Falls ? Axis.Percent(tick) : DisplayFormat.Number(tick);

    public string Path(List<(Month Month, double Value)> run) =>
        $"M{string.Join('L', run.Select(point => $"{Across(point.Month)} {Axis.Down(point.Value)}"))}{(Falls ? "V0" : "")}";

    private List<(Month Month, double Value)> Points(List<(Month Month, double Return)> run)
    {
        var (points, level, peak) = (new List<(Month, double)> { (run[0].Month - 1, Base) }, Start, Start);
        foreach (var (month, monthly) in run)
        {
            level = Statistics.Link(level, monthly);
            peak = Math.Max(peak, level);
            points.Add((month, Falls ? (level / peak) - 1 : level));
        }

        return points;
    }
}
