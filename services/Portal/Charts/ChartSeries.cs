using Mpi.Performance;
using Mpi.Portal.Pages;

namespace Mpi.Portal.Charts;

/// <summary>The input for one line of a <see cref="TimeChart"/>: a name and monthly returns.</summary>
/// <param name="CssClass">Gives the line its colour on a web page. A PDF colours lines by their order.</param>
internal sealed record ChartSeries(string Name, ReturnSeries Returns, string CssClass = "own")
{
    /// <summary>The last month of back-history, or null if the series has none.</summary>
    public Month? BackHistoryTo { get; init; }

    /// <summary>Whether a month's return was changed after it was first published.</summary>
    public Func<Month, bool> IsRestated { get; init; } = _ => false;

    public static ChartSeries Of(IndexFigures index)
    {
        var lastBackHistory = index.Months.LastOrDefault(month => month.BackHistory);
        return new ChartSeries(DisplayFormat.Index(index), index.Series(), DisplayFormat.CssClass(index.Category))
        {
            BackHistoryTo = lastBackHistory is null ? null : Month.Of(lastBackHistory.Month),
        };
    }

    /// <summary>Keeps the months from <paramref name="first"/> to <paramref name="last"/>, inclusive.</summary>
    public ChartSeries Between(Month first, Month last) =>
        this with
        {
            Returns = new ReturnSeries(Returns.Months.Where(month => first <= month.Month && month.Month <= last)),
        };
}
