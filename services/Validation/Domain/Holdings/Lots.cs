using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Combines the rows of one trade date into one position for each instrument.</summary>
/// <remarks>
/// Several rows for an instrument are separate lots, and are added. Identical rows may instead be duplicates, so three
/// readings are tried in order: every row, one copy of a block that is repeated as a whole, and each distinct row once.
/// The first whose weights total 100% is used.
/// </remarks>
internal sealed class Lots
{
    public Lots(List<(int Row, Position Position)> rows, EngineRules rules)
    {
        var identical = rows.GroupBy(row => (row.Position.Instrument, row.Position.Weight))
            .Select(same => same.ToList())
            .ToList();
        var distinctRows = identical.ConvertAll(same => same[0]);
        var blockRepeats = identical.Aggregate(0, (divisor, same) =>
            RepeatedBlocks.GreatestCommonDivisor(divisor, same.Count)
        );
        var oneBlock = identical.SelectMany(same => same.Take(same.Count / blockRepeats)).ToList();
        var completeReading = new[] { rows, oneBlock, distinctRows }.FirstOrDefault(TotalsOneHundredPercent);
        var counted = rules.IsVersion1 ? distinctRows : (completeReading ?? oneBlock);

        var byInstrument = counted
            .OrderBy(row => row.Row)
            .GroupBy(row => row.Position.Instrument)
            .Select(lots => lots.ToList())
            .ToList();
        Copies = [.. rows.Select(row => row.Row).Except(counted.Select(row => row.Row))];
        Positions =
        [
            .. byInstrument
                .Select(lots => Combine(lots.ConvertAll(lot => lot.Position)))
                .OrderBy(position => position.Instrument.ToUpperInvariant()),
        ];
        foreach (var lots in byInstrument)
        {
            foreach (var (row, position) in lots.Skip(1))
            {
                // Unless the total is 100%, a different second weight could be a correction rather than a lot.
                if (position.Weight != lots[0].Position.Weight && (rules.IsVersion1 || completeReading is null))
                    Conflicts.Add((row, lots[0].Row));
                else
                    Added.Add(row);
            }
        }
    }

    public ImmutableList<Position> Positions { get; }

    /// <summary>The duplicate rows, which are not counted.</summary>
    public List<int> Copies { get; }

    /// <summary>The rows that are added to an earlier one for the same instrument.</summary>
    public List<int> Added { get; } = [];

    /// <summary>The rows that give an instrument a second weight which cannot be taken as a lot.</summary>
    public List<(int Row, int First)> Conflicts { get; } = [];

    private static bool TotalsOneHundredPercent(List<(int Row, Position Position)> rows) =>
        AllocationColumns.IsNear100Percent(rows.Sum(row => row.Position.Weight));

    /// <summary>Adds the lots' weights. If several lots give a fund expense, their weighted mean is used.</summary>
    private static Position Combine(List<Position> lots)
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
