using Mpi.Composites.Domain;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>The members of every index in one release or draft, and the rows that count for each of them.</summary>
internal sealed class IndexComposition(ResultsAsOf results, List<IndexConstituent> constituents, BlobStore blobs)
{
    private readonly ILookup<IndexMonthKey, IndexMember> members = constituents.In(_ => true);
    private readonly Dictionary<(string Manager, Quarter Quarter), ILookup<(MandateKey, Month), ReturnRow>> rows = [];
    private readonly Dictionary<string, ManagerRegister> registers = [];

    public MethodologySchedule Methodology { get; } = results.Methodology;

    public List<IndexMember> MembersOf(IndexMonthKey index) => [.. members[index]];

    /// <summary>A mandate's key in this release or draft, given that key or an earlier one.</summary>
    public MandateKey CurrentKey(string manager, MandateKey mandate)
    {
        if (!registers.TryGetValue(manager, out var register))
            registers[manager] = register = results.RegisterOf(manager);

        return register.CurrentKey(mandate);
    }

    /// <summary>The rows whose mean is the mandate's return for the month, by portfolio.</summary>
    public Dictionary<string, SourceRow> CountedRows(string manager, MandateKey mandate, Month month)
    {
        if (!rows.TryGetValue((manager, month.Quarter), out var quarterRows))
            rows[(manager, month.Quarter)] = quarterRows = ReadCountedRows(manager, month.Quarter);

        return quarterRows[(CurrentKey(manager, mandate), month)]
            .ToDictionary(PortfolioName, ToSourceRow, Names.Comparer);
    }

    private static string PortfolioName(ReturnRow row) =>
        SummarySeries.IsSummary(row.Portfolio) ? "(no reference)" : row.Portfolio;

    private ILookup<(MandateKey, Month), ReturnRow> ReadCountedRows(string manager, Quarter quarter)
    {
        var history = blobs.Load(results.ResultsOf(manager)!.History);
        var batch = history.Batch(quarter, blobs);
        var statuses = new PortfolioEligibility(history, blobs).Evaluate(batch);
        return batch
            .Slots.Where(slot => statuses[slot] == Eligibility.Eligible)
            .Select(slot => batch[slot])
            .ToLookup(row => (row.Mandate, row.Month));
    }

    private SourceRow ToSourceRow(ReturnRow row)
    {
        var (submission, part) = row.Origin;
        var file = (FileSent)results.Entries[(int)submission - 1].Entry.Input;
        return new SourceRow(row.Return, submission, file.Name, row.Line, part is "" ? null : part);
    }
}
