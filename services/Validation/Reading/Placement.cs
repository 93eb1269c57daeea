using Mpi.Calculations;
using Mpi.Tables;

namespace Mpi.Validation;

/// <summary>Which mandate, portfolio and month each row is for. A row is placed when all three can be read.</summary>
internal sealed class Placement
{
    private const int Nowhere = -1;
    private static readonly DateOnly Earliest = new(1950, 1, 1);

    private readonly int[] mandateOf;
    private readonly int[] portfolioOf;
    private readonly Month[] monthOf;

    public Placement(Table table, DateOnly today, IEnumerable<MandateKey> knownMandates)
    {
        (mandateOf, portfolioOf, monthOf) = (new int[table.Rows], new int[table.Rows], new Month[table.Rows]);
        Mandates = PlaceMandates(table, knownMandates);
        Portfolios = PlacePortfolios(table);

        var dates = table.Dates(AppendixA.ValueDate);
        var sound = new Dictionary<DateOnly, bool>();
        for (var row = 0; row < table.Rows; row++)
        {
            if (dates?[row] is { } date && (sound.TryGetValue(date, out var usable) ? usable : sound[date] = IsUsable(date, today)))
                monthOf[row] = Month.Of(date);
            else
                portfolioOf[row] = Nowhere;
        }
        Unplaced = portfolioOf.AsSpan().Count(Nowhere);
    }

    public IReadOnlyList<MandateKey> Mandates { get; }

    /// <summary>References and summary series, in the order of a batch.</summary>
    public IReadOnlyList<string> Portfolios { get; }

    public int Unplaced { get; }

    public static Currency? ReadCurrency(string code) =>
        Enum.GetValues<Currency>().Cast<Currency?>().FirstOrDefault(currency => Names.Match($"{currency}", code));

    public static bool IsAncient(DateOnly date) => date < Earliest;

    public int MandateOf(int row) => mandateOf[row];

    public int PortfolioOf(int row) => portfolioOf[row];

    public Month MonthOf(int row) => monthOf[row];

    /// <summary>The placed rows by portfolio, then month, then position in the file.</summary>
    public int[] InOrder()
    {
        var starts = new int[Portfolios.Count + 1];
        foreach (var portfolio in portfolioOf.Where(portfolio => portfolio != Nowhere))
            starts[portfolio + 1]++;
        for (var portfolio = 0; portfolio < Portfolios.Count; portfolio++)
            starts[portfolio + 1] += starts[portfolio];

        var next = starts.ToArray();
        var keys = new long[starts[^1]];
        for (var row = 0; row < portfolioOf.Length; row++)
        {
            if (portfolioOf[row] != Nowhere)
                keys[next[portfolioOf[row]]++] = ((long)monthOf[row].Ordinal << 32) + row;
        }
        for (var portfolio = 0; portfolio < Portfolios.Count; portfolio++)
            keys.AsSpan(starts[portfolio]..starts[portfolio + 1]).Sort();
        return Array.ConvertAll(keys, key => unchecked((int)key));
    }

    private static bool IsUsable(DateOnly date, DateOnly today) =>
        date <= today && !IsAncient(date) && BusinessDays.Standard.IsMonthEnd(date);

    /// <summary>For each of a column's values, the commonest way of writing it, so that row order cannot choose a name's case.</summary>
    public static string?[] Spellings(TextColumn? column, int rows)
    {
        if (column is null)
            return [];

        var uses = new int[column.Values.Count];
        for (var row = 0; row < rows; row++)
        {
            if (column.CodeOf(row) is >= 0 and var code)
                uses[code]++;
        }

        var usual = new Dictionary<string, string>(Names.Comparer);
        var commonestFirst = column.Values.Index().OrderByDescending(value => uses[value.Index])
            .ThenBy(value => value.Item, StringComparer.Ordinal);
        foreach (var (_, name) in commonestFirst)
            usual.TryAdd(name, name);
        return [.. column.Values.Select(name => Names.IsSound(name) ? usual[name] : null)];
    }

    private List<MandateKey> PlaceMandates(Table table, IEnumerable<MandateKey> knownMandates)
    {
        var (names, codes) = (table.Text(AppendixA.Mandate), table.Text(AppendixA.Currency));
        var spellings = Spellings(names, table.Rows);
        var currencies = codes?.Values.Select(ReadCurrency).ToArray() ?? [];
        var known = knownMandates.ToHashSet();
        var positions = new Dictionary<MandateKey, int>();
        var pairs = new Dictionary<(int Name, int Currency), int>();
        for (var row = 0; row < table.Rows; row++)
        {
            var pair = (Name: names?.CodeOf(row) ?? Nowhere, Currency: codes?.CodeOf(row) ?? Nowhere);
            if (!pairs.TryGetValue(pair, out mandateOf[row]))
            {
                mandateOf[row] = pairs[pair] =
                    Position(spellings.ElementAtOrDefault(pair.Name), currencies.ElementAtOrDefault(pair.Currency));
            }
        }
        return [.. positions.OrderBy(position => position.Value).Select(position => position.Key)];

        int Position(string? name, Currency? currency)
        {
            if (name is null || currency is null)
                return Nowhere;

            var mandate = new MandateKey(name, currency.Value);
            positions.TryAdd(known.TryGetValue(mandate, out var asKnown) ? asKnown : mandate, positions.Count);
            return positions[mandate];
        }
    }

    private List<string> PlacePortfolios(Table table)
    {
        var references = table.Text(AppendixA.Reference);
        var spellings = Spellings(references, table.Rows);
        string[] series = [.. Mandates.Select(SummarySeries.Of)];
        List<string> portfolios = [.. spellings.OfType<string>().Concat(series).Distinct(Names.Comparer).Order(Names.Comparer)];

        var ofReference = Array.ConvertAll(spellings, name => name is null ? Nowhere : portfolios.BinarySearch(name, Names.Comparer));
        var ofSeries = Array.ConvertAll(series, name => portfolios.BinarySearch(name, Names.Comparer));
        for (var row = 0; row < table.Rows; row++)
        {
            portfolioOf[row] = mandateOf[row] == Nowhere ? Nowhere
                : references?.CodeOf(row) is >= 0 and var code ? ofReference[code]
                : ofSeries[mandateOf[row]];
        }
        return portfolios;
    }
}
