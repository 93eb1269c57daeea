using System.Runtime.CompilerServices;
using Mpi.Calculations;
using Mpi.Tables;

namespace Mpi.Validation;

/// <summary>Which mandate, portfolio and month each row is for. A row is placed when all three can be read.</summary>
internal sealed class Placement
{
    private const int Nowhere = -1;
    private static readonly DateOnly Earliest = new(1950, 1, 1);
    private static readonly Month FirstMonth = Month.Of(Earliest);

    private readonly int[] mandateOf, portfolioOf, monthOf;
    private readonly int months;

    public Placement(Table table, DateOnly today, IEnumerable<MandateKey> knownMandates)
    {
        (mandateOf, portfolioOf, monthOf) = (new int[table.Rows], new int[table.Rows], new int[table.Rows]);
        months = Math.Max(0, Month.Of(today) - FirstMonth + 1);
        Array.Fill(mandateOf, Nowhere);
        Array.Fill(portfolioOf, Nowhere);
        Mandates = (table.Text(AppendixA.Mandate), table.Text(AppendixA.Currency)) is ({ } names, { } currencies)
            ? PlaceMandates(names, currencies, [.. knownMandates])
            : [];

        var references = table.Text(AppendixA.Reference);
        string?[] portfolios = [.. Spellings.Of(references), .. Mandates.Select(SummarySeries.Of)];
        (Portfolios, var positions) = Arrange(portfolios);
        if (table.Dates(AppendixA.ValueDate) is { } dates)
        {
            int[] monthOfCode = [Nowhere, .. dates.Values.Select(date => IsUsable(date, today) ? Month.Of(date!.Value) - FirstMonth : Nowhere)];
            PlacePortfolios(references is null ? [] : references.CodesFromOne, positions, dates.CodesFromOne, monthOfCode);
        }

        Unplaced = portfolioOf.AsSpan().Count(Nowhere);
    }

    public MandateKey[] Mandates { get; }

    /// <summary>References and summary series, in the order of a batch.</summary>
    public string[] Portfolios { get; }

    public int Unplaced { get; }

    public static Currency? ReadCurrency(string code) =>
        Enum.GetValues<Currency>().Cast<Currency?>().FirstOrDefault(currency => Names.Match($"{currency}", code));

    public static bool IsAncient(DateOnly date) => date < Earliest;

    public int MandateOf(int row) => mandateOf[row];

    public int PortfolioOf(int row) => portfolioOf[row];

    public Month MonthOf(int row) => FirstMonth + monthOf[row];

    /// <summary>The placed rows of each portfolio, by month and then by position in the file.</summary>
    public RowGroups ByPortfolio()
    {
        var rows = Enumerable.Range(0, monthOf.Length).ToArray();
        var groups = new RowGroups(rows, portfolioOf, Portfolios.Length);
        return RunForwards(groups) ? groups : new RowGroups(new RowGroups(rows, monthOf, months).All, portfolioOf, Portfolios.Length);
    }

    /// <summary>The given rows of each mandate, by month.</summary>
    public RowGroups ByMandate(int[] rows) => new(new RowGroups(rows, monthOf, months).All, mandateOf, Mandates.Length);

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
        var spellings = Spellings.Of(names);
        var kinds = Enum.GetValues<Currency>();
        int[] kindOfCode = [Nowhere, .. currencies.Values.Select(code => (int?)ReadCurrency(code) ?? Nowhere)];
        var positions = new OrderedDictionary<MandateKey, int>();
        var ofPair = new int?[spellings.Length * kinds.Length];
        ReadOnlySpan<int> nameOf = names.CodesFromOne, currencyOf = currencies.CodesFromOne;
        for (var row = 0; row < nameOf.Length; row++)
        {
            if (nameOf[row] - 1 is >= 0 and var name && kindOfCode[currencyOf[row]] is >= 0 and var kind)
                mandateOf[row] = ofPair[(name * kinds.Length) + kind] ??= Position(spellings[name], kinds[kind]);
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
    private void PlacePortfolios(ReadOnlySpan<int> references, int[] positions, ReadOnlySpan<int> dates, int[] monthOfCode)
    {
        var firstSeries = positions.Length - Mandates.Length;
        for (var row = 0; row < dates.Length; row++)
        {
            monthOf[row] = monthOfCode[dates[row]];
            if (monthOf[row] != Nowhere && mandateOf[row] != Nowhere)
                portfolioOf[row] = positions[references.IsEmpty || references[row] == 0 ? firstSeries + mandateOf[row] : references[row] - 1];
        }
    }
}
