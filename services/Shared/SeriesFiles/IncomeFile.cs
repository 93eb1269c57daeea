using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>Reads funds' closing prices and dividends, from rows of Date, Series, Close and Dividend.</summary>
internal static class IncomeFile
{
    private const double MaxDividend = 1e12;

    private static readonly Column Fund = new("Series", ColumnKind.Text, Required: true)
    {
        Aliases = ["Ticker", "Instrument", "Fund"],
    };
    private static readonly Column Close = SeriesTable.SeriesColumn("Close", required: true) with
    {
        Aliases = ["Price"],
    };
    private static readonly Column Dividend = SeriesTable.SeriesColumn("Dividend", required: true) with
    {
        Aliases = ["Income"],
    };

    /// <param name="isUsed">Chooses the funds by name. Null reads them all.</param>
    public static FileResult<ReferenceTable> Read(
        byte[] content,
        SeriesOptions options,
        Func<string, bool>? isUsed = null
    )
    {
        var file = new SeriesTable(content, ColumnKind.Date, [Fund, Close, Dividend], options);
        var incomes = new ReferenceTable();
        if (!file.HasErrors)
            file.RequireDates();
        if (file.HasErrors)
            return file.ToResult(incomes);

        var funds = file.Table.Text(Fund)!;
        foreach (var row in file.Rows.Where(funds.IsBlank))
            file.ReportError("missing-value", "The fund is blank. Fill in its name, or delete the row.", row, Fund);

        var named = file.Rows.Where(row => !funds.IsBlank(row) && file.DateAt(row) is not null);
        foreach (var rows in named.GroupBy(row => funds.Values[funds.CodeOf(row)], Names.Comparer))
        {
            if (isUsed?.Invoke(rows.Key) ?? true)
                ReadFund(file, rows.Key, [.. rows], incomes);
        }

        return file.ToResult(incomes);
    }

    private static void ReadFund(SeriesTable file, string fund, List<int> rows, ReferenceTable incomes)
    {
        var (closeName, dividendName) = ReferenceTable.IncomeNames(fund);
        var closes = new PriceColumn(file, Close, fund).Read(rows.FindAll(row => !file.Numbers(Close).IsBlank(row)));
        foreach (var (day, close) in closes.Prices)
            incomes.Set(closeName, day, close);

        CheckDividends(file, rows, closes.Currency);
        if (file.HasErrors)
            return;

        foreach (var day in PaymentRows(file, rows).GroupBy(row => file.DateAt(row)!.Value))
            incomes.Set(dividendName, day.Key, Amounts.Sum(day.Select(row => DividendAmount(file, row))));
    }

    private static void CheckDividends(SeriesTable file, List<int> rows, string? priceCurrency)
    {
        var dividends = file.Numbers(Dividend);
        foreach (var row in rows.Where(row => !dividends.IsBlank(row)))
        {
            var sign = dividends.CurrencyOf(row);
            if (Math.Abs(dividends[row]) > MaxDividend || dividends.IsPercent(row))
            {
                const string Message =
                    "The dividend is not a valid amount. "
                    + "Write the amount paid per unit, in the same currency unit as the price.";
                file.ReportError("unsound-dividend", Message, row, Dividend);
            }
            else if (sign is not null && priceCurrency is not null && ShownCurrency.CodeOf(sign) != priceCurrency)
            {
                var message =
                    $"The dividend is in {sign}, but the price is in {priceCurrency}. Give both in one currency.";
                file.ReportError(ShownCurrency.Rule, message, row, Dividend);
            }
        }
    }

    /// <summary>A row's dividend, converted to pounds if it is marked as pence and its price as pounds.</summary>
    private static double DividendAmount(SeriesTable file, int row)
    {
        var dividends = file.Numbers(Dividend);
        var isPence = dividends.CurrencyOf(row) == ShownCurrency.Pence && file.Numbers(Close).CurrencyOf(row) == "GBP";
        return isPence ? Amounts.FromPence(dividends[row]) : dividends[row];
    }

    /// <summary>
    /// The rows that have a dividend, without the duplicates that come from a block of rows being repeated.
    /// <see cref="RepeatedBlocks"/> decides whether identical rows are copies or separate payments.
    /// </summary>
    private static List<int> PaymentRows(SeriesTable file, List<int> rows)
    {
        var (closes, dividends) = (file.Numbers(Close), file.Numbers(Dividend));
        var groups = rows.GroupBy(row => (Date: file.DateAt(row)!.Value, Close: closes[row], Dividend: dividends[row]))
            .Select(same => new IdenticalRows(same.Key.Date, !double.IsNaN(same.Key.Close), [.. same]))
            .ToList();
        var blocks = new RepeatedBlocks(groups);
        var (payments, repeats) = (new List<int>(), new List<int>());
        foreach (var identical in groups)
        {
            var isPaid = !dividends.IsBlank(identical.Rows[0]) && dividends[identical.Rows[0]] != 0;
            var count = isPaid ? blocks.CountPayments(identical) : 1;
            if (count is null)
                file.ReportError("conflicting-rows", RepeatedBlocks.AmbiguousMessage, identical.Rows[1], Dividend);
            else if (count > 1)
                file.Report(
                    Severity.Warning,
                    RepeatedBlocks.EqualAmountsRule,
                    RepeatedBlocks.AddedMessage,
                    identical.Rows[1],
                    Dividend
                );

            payments.AddRange(identical.Rows.Take(count ?? 1).Where(row => !dividends.IsBlank(row)));
            repeats.AddRange(identical.Rows.Skip(count ?? identical.Rows.Count));
        }

        file.ReportRepeats(repeats);
        return payments;
    }
}
