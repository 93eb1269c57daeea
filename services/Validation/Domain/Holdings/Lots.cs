using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Joins the rows of one trade date into one position for each instrument.</summary>
/// <remarks>
/// Several rows for an instrument are lots, and are added. Equal rows count once only if that alone makes the weights total 100%.
/// </remarks>
internal sealed class Lots
{
    public Lots(List<(int Row, Position Position)> rows, EngineRules rules)
    {
        var identical = rows.GroupBy(row => (row.Position.Instrument, row.Position.Weight))
            .Select(same => same.ToList())
            .ToList();
        var once = identical.ConvertAll(same => same[0]);
        var blocks = identical.Aggregate(0, (divisor, same) =>
            RepeatedBlocks.GreatestCommonDivisor(divisor, same.Count)
        );
        var oneBlock = identical.SelectMany(same => same.Take(same.Count / blocks)).ToList();
        var whole = new[] { rows, oneBlock, once }.FirstOrDefault(TotalsWhole);
        var counted = rules.IsVersion1 ? once : whole ?? oneBlock;

        var byInstrument = counted
            .OrderBy(row => row.Row)
            .GroupBy(row => row.Position.Instrument)
            .Select(lots => lots.ToList())
            .ToList();
        Copies = [.. rows.Select(row => row.Row).Except(counted.Select(row => row.Row))];
        Positions =
        [
            .. byInstrument
                .Select(lots => Join(lots.ConvertAll(lot => lot.Position)))
                .OrderBy(one => one.Instrument.ToUpperInvariant()),
        ];
        foreach (var lots in byInstrument)
        {
            foreach (var (row, position) in lots.Skip(1))
            {
                // With no total of 100% to confirm it, a second weight may as well be a correction of the first.
                if (position.Weight != lots[0].Position.Weight && (rules.IsVersion1 || whole is null))
                    Conflicts.Add((row, lots[0].Row));
                else
                    Added.Add(row);
            }
        }
    }

    public ImmutableList<Position> Positions { get; }

    /// <summary>The rows that are not counted.</summary>
    public List<int> Copies { get; }

    /// <summary>The rows that are added to an earlier one for the same instrument.</summary>
    public List<int> Added { get; } = [];

    /// <summary>The rows that give an instrument a second weight which cannot be taken as a lot.</summary>
    public List<(int Row, int First)> Conflicts { get; } = [];

    private static bool TotalsWhole(List<(int Row, Position Position)> rows) =>
        AllocationColumns.IsWhole(rows.Sum(row => row.Position.Weight));

    private static Position Join(List<Position> lots)
    {
        var weight = Amounts.Sum(lots.Select(lot => lot.Weight));
        var charged = lots.FindAll(lot => lot is { Expense: not null, Weight: > 0 });
        var expense =
            charged.Count < 2
                ? lots.Max(lot => lot.Expense)
                : Statistics.WeightedMean(charged.Select(lot => (lot.Expense!.Value, lot.Weight)));
        return lots[0] with { Weight = weight, Expense = expense };
    }
}
