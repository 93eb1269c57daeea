using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

/// <summary>Which mandate, portfolio and month each row is for. A row is placed when all three can be read.</summary>
internal sealed class RowKeys
{
    private const int Nowhere = -1;
    private static readonly DateOnly Earliest = new(1950, 1, 1);

    private readonly ColumnBuffers workspace;
    private readonly ArraySegment<int> mandateOf,
        portfolioOf,
        monthOf;
    private readonly Month firstMonth = Month.Of(Earliest);
    private readonly int months;

    public RowKeys(Table table, DateOnly today, IEnumerable<MandateKey> knownMandates)
    {
        (workspace, months) = (table.Workspace, Math.Max(0, Month.Of(today) - firstMonth + 1));
        (mandateOf, portfolioOf, monthOf) = (Unknown(), Unknown(), Unknown());
        Mandates = (table.Text(AppendixA.Mandate), table.Text(AppendixA.Currency)) is ({ } names, { } currencies)
            ? PlaceMandates(names, currencies, [.. knownMandates])
            : [];

        var references = table.Text(AppendixA.Reference);
        string?[] portfolios = [.. ColumnSpellings.Of(references), .. Mandates.Select(SummarySeries.Of)];
        (Portfolios, var positions) = Arrange(portfolios);
        if (table.Dates(AppendixA.ValueDate) is { } dates)
        {
            int[] monthOfCode =
            [
                Nowhere,
                .. dates.Values.Select(date => IsUsable(date, today) ? Month.Of(date!.Value) - firstMonth : Nowhere),
            ];
            PlacePortfolios(
                references is null ? [] : references.CodesFromOne,
                positions,
                dates.CodesFromOne,
                monthOfCode
            );
        }

        Unplaced = portfolioOf.AsSpan().Count(Nowhere);

        ArraySegment<int> Unknown()
        {
            var places = workspace.Borrow<int>(table.Rows);
            places.AsSpan().Fill(Nowhere);
            return places;
        }
    }

    public MandateKey[] Mandates { get; }

    /// <summary>References and summary series, in the order of a batch.</summary>
    public string[] Portfolios { get; }

    public int Unplaced { get; }

    /// <remarks>GBX is pence sterling.</remarks>
    public static Currency? ReadCurrency(string code) =>
        Names.Match(code, "GBX")
            ? Currency.GBP
            : Enum.GetValues<Currency>().Cast<Currency?>().FirstOrDefault(currency => Names.Match($"{currency}", code));

    public static bool IsAncient(DateOnly date) => date < Earliest;

    public int MandateOf(int row) => mandateOf[row];

    public int PortfolioOf(int row) => portfolioOf[row];

    public Month MonthOf(int row) => firstMonth + monthOf[row];

    /// <summary>The placed rows of each portfolio, by month and then by position in the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowGroups ByPortfolio()
    {
        var rows = workspace.Borrow<int>(monthOf.Count).AsSpan();
        for (var row = 0; row < rows.Length; row++)
            rows[row] = row;

        var groups = new RowGroups(rows, portfolioOf, Portfolios.Length, workspace);
        return RunForwards(groups) ? groups : new RowGroups(ByMonth(rows), portfolioOf, Portfolios.Length, workspace);
    }

    /// <summary>The given rows of each mandate, by month.</summary>
    public RowGroups ByMandate(ReadOnlySpan<int> rows) => new(ByMonth(rows), mandateOf, Mandates.Length, workspace);

    private ArraySegment<int> ByMonth(ReadOnlySpan<int> rows) => new RowGroups(rows, monthOf, months, workspace).All;

    private static bool IsUsable(DateOnly? given, DateOnly today) =>
        given is { } date && date <= today && !IsAncient(date) && BusinessDays.Standard.IsMonthEnd(date);

    /// <returns>The distinct names in order, and the position among them of each that was given.</returns>
    private static (string[] Distinct, int[] Positions) Arrange(string?[] names)
    {
        var (sorted, sources) = (names.ToArray(), Enumerable.Range(0, names.Length).ToArray());
        Array.Sort(sorted, sources, Names.Comparer);

        var (distinct, positions) = (new List<string>(names.Length), new int[names.Length]);
        for (var rank = 0; rank < sorted.Length; rank++)
        {
            if (sorted[rank] is { } name && (rank == 0 || !Names.Match(sorted[rank - 1], name)))
                distinct.Add(name);
            positions[sources[rank]] = distinct.Count - 1;
        }

        return ([.. distinct], positions);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RunForwards(RowGroups portfolios)
    {
        for (var portfolio = 0; portfolio < portfolios.Count; portfolio++)
        {
            var previous = 0;
            foreach (var row in portfolios[portfolio].AsSpan())
            {
                if (previous > (previous = monthOf[row]))
                    return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MandateKey[] PlaceMandates(TextColumn names, TextColumn currencies, HashSet<MandateKey> known)
    {
        var spellings = ColumnSpellings.Of(names);
        var kinds = Enum.GetValues<Currency>();
        int[] kindOfCode = [Nowhere, .. currencies.Values.Select(code => (int?)ReadCurrency(code) ?? Nowhere)];
        var positions = new OrderedDictionary<MandateKey, int>();
        var ofPair = new int?[spellings.Length * kinds.Length];
        ReadOnlySpan<int> nameOf = names.CodesFromOne,
            currencyOf = currencies.CodesFromOne;
        var mandates = mandateOf.AsSpan();
        for (var row = 0; row < nameOf.Length; row++)
        {
            if (nameOf[row] - 1 is >= 0 and var name && kindOfCode[currencyOf[row]] is >= 0 and var kind)
                mandates[row] = ofPair[(name * kinds.Length) + kind] ??= Position(spellings[name], kinds[kind]);
        }

        return [.. positions.Keys];

        int Position(string? name, Currency currency)
        {
            if (name is null)
                return Nowhere;

            var mandate = new MandateKey(name, currency);
            positions.TryAdd(known.TryGetValue(mandate, out var asKnown) ? asKnown : mandate, positions.Count);
            return positions[mandate];
        }
    }

    /// <param name="positions">The portfolio of each reference, then that of each mandate's summary series.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlacePortfolios(
        ReadOnlySpan<int> references,
        int[] positions,
        ReadOnlySpan<int> dates,
        int[] monthOfCode
    )
    {
        var firstSeries = positions.Length - Mandates.Length;
        Span<int> mandates = mandateOf,
            portfolios = portfolioOf,
            whens = monthOf;
        for (var row = 0; row < dates.Length; row++)
        {
            whens[row] = monthOfCode[dates[row]];
            if (whens[row] != Nowhere && mandates[row] != Nowhere)
                portfolios[row] = positions[
                    references.IsEmpty || references[row] == 0 ? firstSeries + mandates[row] : references[row] - 1
                ];
        }
    }
}
