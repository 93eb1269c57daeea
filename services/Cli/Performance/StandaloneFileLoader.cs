using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>A submission that has been read and not yet judged.</summary>
internal sealed record OpenedFile(string Path, LocalFile File, SourceTable? Table);

/// <summary>Takes single files in with the platform's own rules, for the commands that need no server and no history.</summary>
internal sealed class StandaloneFileLoader(CommandContext call)
{
    // Nothing is due here, so a portfolio or a file may end where it likes. A composite reports the members that stop.
    private static readonly string[] RulesAboutDelivery = ["vanished-portfolio", "incomplete-quarter"];

    public BlobStore Blobs { get; } = new InMemoryBlobStore();

    public CompositeRegister Register { get; set; } = new();

    public SourceHistories Sources { get; private set; } = new();

    /// <inheritdoc cref="ValidationContext.IgnoresMonths"/>
    public bool IgnoresMonths { get; init; }

    /// <summary>The codes of the findings that the command reports itself, after applying its own options.</summary>
    public ImmutableArray<string> ReportedByCommand { get; init; } = [];

    public OpenedFile Open(string path, Source source)
    {
        var options = new SourceReadOptions { Expected = source, DateOrder = call.Get(ReadingOptions.DateOrder) };
        var (file, table) = LocalFile.Open(path, call.Get(LocalFile.Password), Blobs, options);
        return new OpenedFile(path, file, table);
    }

    /// <summary>Judges the file, reports its findings, and adds its rows.</summary>
    /// <exception cref="FileRefusedException">It has errors.</exception>
    public void Take(OpenedFile opened)
    {
        var background = new ValidationContext
        {
            HistoryUnknown = true,
            Register = new() { Composites = Register },
            IgnoresMonths = IgnoresMonths,
        };
        var verdict = opened.File.Judge(background, Blobs, opened.Table);
        call.Accept(
            opened.Path,
            Blobs
                .Load(verdict.Report)
                .Findings.RemoveAll(finding =>
                    finding.Severity != Severity.Error
                    && (RulesAboutDelivery.Contains(finding.Rule) || ReportedByCommand.Contains(finding.Rule))
                )
        );
        Sources = Sources.Apply(new HistoryStep(verdict), Blobs);
    }

    /// <param name="isUsed">Chooses the series by name. The others are not judged.</param>
    /// <exception cref="FileRefusedException">The dates or those series have errors.</exception>
    public ReferenceTable File(string path, ReferenceKind kind, Func<string, bool> isUsed)
    {
        var (table, findings) = ReferenceFile.Read(kind, LocalFile.Read(path), ReadingOptions.Of(call), isUsed);
        call.Accept(path, findings);
        Register = Register.After(table!.FileOver(Register.Reference(kind), kind, new Document(path, ""), Blobs));
        return table;
    }

    public IEnumerable<PortfolioMonth> Months() =>
        Sources
            .Valuations.Pages.Keys.SelectMany(quarter => Sources.Valuations.Months(quarter, Blobs, EngineRules.Current))
            .OrderBy(month => month.Portfolio, Names.Comparer);
}
