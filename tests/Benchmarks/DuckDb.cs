using DuckDB.NET.Data;

namespace Mpi.Bench;

/// <summary>
/// The baseline for <c>calc</c>: computes averages, risk categories and indices in SQL, with no validation. Its results
/// are also used to check those of <c>calc</c>.
/// </summary>
internal static class DuckDb
{
    private const string Query = """
        with means as materialized (
            select manager, mandate, currency, month, avg(r) r, avg(cash), avg(equities), avg(bonds), avg(alternative), avg(other),
                avg(gbp), avg(usd), avg(eur), avg(other_currency)
            from read_csv($files, header = true, auto_detect = false, dateformat = '%d/%m/%Y', columns = {
                manager: varchar, mandate: varchar, reference: varchar, month: date, currency: varchar, r: double,
                cash: double, equities: double, bonds: double, alternative: double, other: double,
                gbp: double, usd: double, eur: double, other_currency: double})
            group by all),
        growth as (
            select *, product(1 + r) over (partition by manager, mandate, currency order by month) as level
            from means where month > (select max(month) - interval 36 month from means)),
        falls as (
            select *, 1 - level / greatest(1, max(level) over (partition by manager, mandate, currency order by month)) fall
            from growth),
        risks as (select manager, mandate, currency, stddev_pop(r) * sqrt(12) volatility, max(fall) drawdown from falls group by all)
        select currency || ',' || case
                when volatility < $low and drawdown <= $shallow then 'LOW'
                when volatility <= $medium and drawdown <= $deep then 'MEDIUM'
                else 'HIGH' end || ',' || month,
            avg(r)
        from means join risks using (manager, mandate, currency)
        group by all having count(distinct manager) >= $managers
        """;

    public static void Run(string folder, TextWriter output)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        var method = new Methodology();
        command.CommandText = Query;
        command.Parameters.AddRange(
            new DuckDBParameter[]
            {
                new("files", Path.Combine(folder, "*.csv")),
                new("managers", method.MinimumManagers),
                new("low", method.LowVolatilityUnder),
                new("medium", method.MediumVolatilityUpTo),
                new("shallow", method.LowDrawdownUpTo),
                new("deep", method.MediumDrawdownUpTo),
            }
        );
        using var rows = command.ExecuteReader();
        output.WriteLine("currency,category,month,return");
        while (rows.Read())
            output.WriteLine($"{rows.GetString(0)},{rows.GetDouble(1)}");
    }
}
