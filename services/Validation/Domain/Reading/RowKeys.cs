using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

/// <summary>
/// The mandate, portfolio and month of each row of a returns file, held as array indices for speed. A row is "placed"
/// when all three can be read.
/// </summary>
internal sealed class RowKeys
{
    private const int NoKey = -1;
    private static readonly DateOnly Earliest = new(1950, 1, 1);

    private readonly ColumnBuffers buffers;
    private readonly ArraySegment<int> mandateOf;
    private readonly ArraySegment<int> portfolioOf;
    private readonly ArraySegment<int> monthOf;
    private readonly Month firstMonth = Month.Of(Earliest);
    private readonly int monthCount;

    public RowKeys(Table table, DateOnly today, IEnumerable<MandateKey> knownMandates)
    {
        buffers = table.Buffers;
        monthCount = Math.Max(0, Month.Of(today) - firstMonth + 1);
        mandateOf = NewKeyColumn();
        portfolioOf = NewKeyColumn();
        monthOf = NewKeyColumn();
        Mandates = (table.Text(ReturnColumns.Mandate), table.Text(ReturnColumns.Currency))
            is ({ } names, { } currencies)
            ? PlaceMandates(names, currencies, [.. knownMandates])
            : [];

        var references = table.Text(ReturnColumns.Reference);
        string?[] portfolios = [.. ColumnSpellings.Of(references), .. Mandates.Select(SummarySeries.NameFor)];
        (Portfolios, var positions) = SortDistinct(portfolios);
        if (table.Dates(ReturnColumns.ValueDate) is { } dates)
        {
            int[] monthOfCode =
            [
                NoKey,
                .. dates.Values.Select(date => IsUsable(date, today) ? Month.Of(date!.Value) - firstMonth : NoKey),
            ];
            PlacePortfolios(
                references is null ? [] : references.OneBasedCodes,
                positions,
                dates.OneBasedCodes,
                monthOfCode
            );
        }

        UnplacedRowCount = portfolioOf.AsSpan().Count(NoKey);

        ArraySegment<int> NewKeyColumn()
        {
            var keys = buffers.Rent<int>(table.Rows);
            keys.AsSpan().Fill(NoKey);
            return keys;
        }
    }

    public MandateKey[] Mandates { get; }

    /// <summary>The portfolio references and each mandate's summary series, sorted as a batch stores them.</summary>
    public string[] Portfolios { get; }

    /// <summary>The number of rows whose mandate, portfolio or month cannot be read.</summary>
    public int UnplacedRowCount { get; }

    /// <summary>Parses a currency code, or returns null. GBX, which is pence sterling, is read as GBP.</summary>
    public static Currency? ReadCurrency(string code) =>
        Names.Match(code, "GBX")
            ? Currency.GBP
            : Enum.GetValues<Currency>().Cast<Currency?>().FirstOrDefault(currency => Names.Match($"{currency}", code));

    public static bool IsImplausiblyOld(DateOnly date) => date < Earliest;

    public int MandateOf(int row) => mandateOf[row];

    public int PortfolioOf(int row) => portfolioOf[row];

    public Month MonthOf(int row) => firstMonth + monthOf[row];

    /// <summary>The placed rows of each portfolio, by month and then by position in the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowGroups ByPortfolio()
    {
        var rows = buffers.Rent<int>(monthOf.Count).AsSpan();
        for (var row = 0; row < rows.Length; row++)
            rows[row] = row;

        var groups = new RowGroups(rows, portfolioOf, Portfolios.Length, buffers);
        return AreInMonthOrder(groups) ? groups : new RowGroups(ByMonth(rows), portfolioOf, Portfolios.Length, buffers);
    }

    /// <summary>The given rows of each mandate, by month.</summary>
    public RowGroups ByMandate(ReadOnlySpan<int> rows) => new(ByMonth(rows), mandateOf, Mandates.Length, buffers);

    private ArraySegment<int> ByMonth(ReadOnlySpan<int> rows) => new RowGroups(rows, monthOf, monthCount, buffers).All;

    private static bool IsUsable(DateOnly? given, DateOnly today) =>
        given is { } date && date <= today && !IsImplausiblyOld(date) && BusinessDays.Standard.IsMonthEnd(date);

    /// <returns>The distinct names, sorted, and the position in that array of each of the given names.</returns>
    private static (string[] Distinct, int[] Positions) SortDistinct(string?[] names)
    {
        var sorted = names.ToArray();
        var originalIndices = Enumerable.Range(0, names.Length).ToArray();
        Array.Sort(sorted, originalIndices, Names.Comparer);

        var distinct = new List<string>(names.Length);
        var positions = new int[names.Length];
        for (var rank = 0; rank < sorted.Length; rank++)
        {
            if (sorted[rank] is { } name && (rank == 0 || !Names.Match(sorted[rank - 1], name)))
                distinct.Add(name);
            positions[originalIndices[rank]] = distinct.Count - 1;
        }

        return ([.. distinct], positions);
    }

    /// <summary>Whether every portfolio's rows are already in month order, so that no sort is needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AreInMonthOrder(RowGroups portfolios)
    {
        for (var portfolio = 0; portfolio < portfolios.Count; portfolio++)
        {
            var previous = 0;
            foreach (var row in portfolios[portfolio].AsSpan())
            {
                if (monthOf[row] < previous)
                    return false;
                previous = monthOf[row];
            }
        }

        return true;
    }

    /// <summary>Fills in each row's mandate. A known mandate keeps the spelling that it was taken on with.</summary>
    /// <returns>The file's distinct mandates, in order of first appearance.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MandateKey[] PlaceMandates(TextColumn names, TextColumn currencies, HashSet<MandateKey> known)
    {
        var spellings = ColumnSpellings.Of(names);
        var allCurrencies = Enum.GetValues<Currency>();
        int[] currencyOfCode = [NoKey, .. currencies.Values.Select(code => (int?)ReadCurrency(code) ?? NoKey)];
        var positions = new OrderedDictionary<MandateKey, int>();
        var mandateOfPair = new int?[spellings.Length * allCurrencies.Length];
        ReadOnlySpan<int> nameOf = names.OneBasedCodes;
        ReadOnlySpan<int> currencyOf = currencies.OneBasedCodes;
        var mandates = mandateOf.AsSpan();
        for (var row = 0; row < nameOf.Length; row++)
        {
            var name = nameOf[row] - 1;
            if (name >= 0 && currencyOfCode[currencyOf[row]] is >= 0 and var currencyIndex)
                mandates[row] = mandateOfPair[(name * allCurrencies.Length) + currencyIndex] ??= Position(
                    spellings[name],
                    allCurrencies[currencyIndex]
                );
        }

        return [.. positions.Keys];

        int Position(string? name, Currency currency)
        {
            if (name is null)
                return NoKey;

            var mandate = new MandateKey(name, currency);
            positions.TryAdd(known.TryGetValue(mandate, out var asKnown) ? asKnown : mandate, positions.Count);
            return positions[mandate];
        }
    }

    /// <summary>
    /// Fills in each row's month and portfolio. A row with no reference belongs to its mandate's summary series.
    /// </summary>
    /// <param name="positions">
    /// The portfolio index of each reference, followed by that of each mandate's summary series.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlacePortfolios(
        ReadOnlySpan<int> references,
        int[] positions,
        ReadOnlySpan<int> dates,
        int[] monthOfCode
    )
    {
        var firstSummarySeries = positions.Length - Mandates.Length;
        Span<int> mandates = mandateOf;
        Span<int> portfolios = portfolioOf;
        Span<int> rowMonths = monthOf;
        for (var row = 0; row < dates.Length; row++)
        {
            rowMonths[row] = monthOfCode[dates[row]];
            if (rowMonths[row] == NoKey || mandates[row] == NoKey)
                continue;

            var hasReference = !references.IsEmpty && references[row] != 0;
            portfolios[row] = positions[hasReference ? references[row] - 1 : firstSummarySeries + mandates[row]];
        }
    }
}
