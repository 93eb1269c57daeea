using Mpi.Calculations;
using Mpi.Validation;

namespace Mpi.Cli;

/// <summary>Takes single files in with the platform's own rules, for the commands that need no server and no history.</summary>
internal sealed class Workbench(Call call)
{
    private const int MostSaid = 50;

    public Blobs Blobs { get; } = new MemoryBlobs();

    public CompositeRegister Register { get; set; } = new();

    public Sources Sources { get; private set; } = new();

    /// <summary>Says the file's warnings and notes.</summary>
    /// <exception cref="RefusedException">With its errors.</exception>
    public void Take(string path, Source source)
    {
        var (file, read) = LocalFile.Open(path, call.Get(LocalFile.Password), Blobs, source);
        var verdict = file.Judge(new Background { HistoryUnknown = true, Register = new() { Composites = Register } }, Blobs, read);
        var findings = Blobs.Load(verdict.Report).Findings;
        if (verdict.Outcome == Outcome.Refused)
            throw new RefusedException(string.Join('\n', findings.Take(verdict.Errors).Select(finding => finding.InWords(path))));

        // Nothing is due here, so a portfolio or a file may end where it likes.
        findings = findings.RemoveAll(finding => finding.Rule is "vanished-portfolio" or "incomplete-quarter");
        foreach (var finding in findings.Take(MostSaid))
            call.Say(finding.InWords(path));
        if (findings.Count > MostSaid)
            call.Say($"{path}: and {findings.Count - MostSaid:N0} more findings.");
        Sources = Sources.Apply(new HistoryStep(verdict), Blobs);
    }

    public ReferenceTable File(string path, ReferenceKind kind, ReturnUnit? unit = null)
    {
        var (table, refusal) = Ingestion.ReferenceFile.Read(kind, LocalFile.Read(path), unit, call.Get(LocalFile.Password));
        var filed = table?.FileOver(Register.Reference(kind), kind, new Document(path, ""), Blobs)
            ?? throw new RefusedException(string.Join('\n', refusal!.Split('\n').Select(fault => $"{path}: {fault}")));
        Register = Register.After(filed);
        return ReferenceTable.Load(filed, Blobs);
    }

    public IEnumerable<PortfolioMonth> Months() =>
        Sources.Valuations.Pages.Keys.SelectMany(quarter => Sources.Valuations.Months(quarter, Blobs))
        .OrderBy(month => month.Portfolio, Names.Comparer);
}
