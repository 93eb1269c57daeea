using System.Runtime.InteropServices;

namespace Mpi.Calculations;

/// <summary>One manager's rows for one quarter, held in columns, in order of portfolio and month.</summary>
/// <remarks>The order makes merging one pass, and gives every mean one order of addition whatever the order of the file.</remarks>
internal sealed partial class ReturnBatch(Quarter quarter)
{
    private readonly List<string> portfolios = [];
    private readonly List<MandateKey> mandates = [];
    private readonly List<Origin> origins = [];

    private readonly List<int> portfolioOf = [];
    private readonly List<byte> monthOf = [];
    private readonly List<int> mandateOf = [];
    private readonly List<double> returnOf = [];
    private readonly List<Allocation?> allocationOf = [];
    private readonly List<int> originOf = [];
    private readonly List<int> lineOf = [];

    public Quarter Quarter => quarter;
    public int Count => returnOf.Count;

    public ReturnRow this[int row] => new(
        portfolios[portfolioOf[row]], quarter.FirstMonth + monthOf[row], mandates[mandateOf[row]],
        returnOf[row], allocationOf[row], origins[originOf[row]], lineOf[row]);

    public IEnumerable<ReturnRow> Rows => Enumerable.Range(0, Count).Select(row => this[row]);

    /// <summary>Rows must be added in the batch's order.</summary>
    public void Add(in ReturnRow row)
    {
        if (portfolios.Count == 0 || !Names.Match(portfolios[^1], row.Portfolio))
            portfolios.Add(row.Portfolio);

        portfolioOf.Add(portfolios.Count - 1);
        monthOf.Add(checked((byte)(row.Month - quarter.FirstMonth)));
        mandateOf.Add(Code(mandates, mandateOf, row.Mandate));
        returnOf.Add(row.Return);
        allocationOf.Add(row.Allocation);
        originOf.Add(Code(origins, originOf, row.Origin));
        lineOf.Add(row.Line);
    }

    public ReturnRow? Find(string portfolio, Month month)
    {
        var code = portfolios.BinarySearch(portfolio, Names.Comparer);
        if (code < 0)
            return null;

        // A portfolio has at most three rows, so they all lie within two of any one of them.
        var hit = CollectionsMarshal.AsSpan(portfolioOf).BinarySearch(code);
        for (var row = Math.Max(0, hit - 2); row < Math.Min(Count, hit + 3); row++)
        {
            if (portfolioOf[row] == code && quarter.FirstMonth + monthOf[row] == month)
                return this[row];
        }
        return null;
    }

    private static int Code<T>(List<T> values, List<int> codes, T value) where T : IEquatable<T>
    {
        if (codes.Count > 0 && values[codes[^1]].Equals(value))
            return codes[^1];

        var code = values.IndexOf(value);
        if (code < 0)
            values.Add(value);
        return code < 0 ? values.Count - 1 : code;
    }
}
