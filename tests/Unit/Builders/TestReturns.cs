namespace Mpi.UnitTests;

/// <summary>
/// Builds rows of reported returns whose results can be worked out by hand. In a file, row n (from 0) is at line n + 2.
/// </summary>
internal static class TestReturns
{
    // Swings that put a track record in each risk category. Returns that alternate by a swing have a volatility of that
    // swing times √12: 3.5%, 6.9% and 10.4%.
    public const double Low = 0.01;
    public const double Medium = 0.02;
    public const double High = 0.03;

    public const double Drift = 0.002;

    public static readonly MandateKey Growth = new("Growth", Currency.GBP);

    /// <summary>Parses a month, such as "2024-12".</summary>
    public static Month M(string month) => Month.Read(month)!.Value;

    /// <summary>Parses a quarter, such as "2024Q4".</summary>
    public static Quarter Q(string quarter) => Quarter.Read(quarter)!.Value;

    /// <summary>
    /// A track record that passes validation: the drift plus the swing in even months, and the drift minus the swing in
    /// odd ones.
    /// </summary>
    public static List<Row> TrackRecord(
        string reference = "P1",
        string to = "2024-12",
        int months = 60,
        double swing = Low,
        string mandate = "Growth"
    ) =>
        [
            .. from monthsBack in Enumerable.Range(0, months).Reverse()
            let month = M(to) - monthsBack
            select new Row(reference, month, Math.Round(Drift + (month.Number % 2 == 0 ? swing : -swing), 10), mandate),
        ];

    /// <summary>A quarter's three months of <see cref="TrackRecord"/>.</summary>
    public static List<Row> QuarterOf(
        string quarter,
        string reference = "P1",
        double swing = Low,
        string mandate = "Growth"
    ) => TrackRecord(reference, $"{Q(quarter).LastMonth}", 3, swing, mandate);

    /// <summary>The given returns in consecutive months.</summary>
    public static List<Row> Series(string reference, string from, params double[] returns) =>
        [.. returns.Select((value, index) => new Row(reference, M(from) + index, value))];

    /// <summary>Changes the rows of one month.</summary>
    public static List<Row> In(this IEnumerable<Row> rows, string month, Func<Row, Row> change) =>
        [.. rows.Select(row => row.Month == M(month) ? change(row) : row)];

    public static List<Row> In(this IEnumerable<Row> rows, string month, double value) =>
        rows.In(month, row => row with { Return = value });

    public static List<Row> Without(this IEnumerable<Row> rows, string month) =>
        [.. rows.Where(row => row.Month != M(month))];

    public static List<Row> AsBarePercentages(this IEnumerable<Row> rows) =>
        [.. rows.Select(row => row with { ReturnText = $"{(decimal)row.Return * 100}" })];

    public static List<Row> WithPercentSigns(this IEnumerable<Row> rows) =>
        [.. rows.Select(row => row with { ReturnText = $"{(decimal)row.Return * 100}%" })];

    public static string Csv(IEnumerable<Row> rows, string manager = "Acme") =>
        string.Concat(rows.Select(row => row.Line(manager)).Prepend(Row.Header).Select(line => $"{line}\n"));
}
