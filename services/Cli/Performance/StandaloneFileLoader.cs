using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>A submission that has been read but not yet validated.</summary>
internal sealed record OpenedFile(string Path, LocalFile File, SourceTable? Table);

/// <summary>
/// Validates and loads individual files with the platform's rules, for commands that need neither a server nor a
/// submission history.
/// </summary>
internal sealed class StandaloneFileLoader(CommandContext context)
{
    // Warnings from these rules are dropped. No quarter is due offline, so a portfolio or file may end in any month,
    // and a composite reports for itself the members whose data stops.
    private static readonly string[] CompletenessRules = ["vanished-portfolio", "incomplete-quarter"];

    public BlobStore Blobs { get; } = new InMemoryBlobStore();

    public CompositeRegister Register { get; set; } = new();

    public SourceHistories Sources { get; private set; } = new();

    /// <inheritdoc cref="ValidationContext.IgnoresMonths"/>
    public bool IgnoresMonths { get; init; }

    /// <summary>The codes of the findings that the command reports itself, after applying its own options.</summary>
    public ImmutableArray<string> ReportedByCommand { get; init; } = [];

    public OpenedFile Open(string path, Source source)
    {
        var options = new SourceReadOptions { Expected = source, DateOrder = context.Get(ReadingOptions.DateOrder) };
        var (file, table) = LocalFile.Open(path, context.Get(LocalFile.PasswordOption), Blobs, options);
        return new OpenedFile(path, file, table);
    }

    /// <summary>Validates the file, reports its findings, and adds its rows to <see cref="Sources"/>.</summary>
    /// <exception cref="FileRefusedException">The file has errors.</exception>
    public void Load(OpenedFile opened)
    {
        var validationContext = new ValidationContext
        {
            HistoryUnknown = true,
            Register = new() { Composites = Register },
            IgnoresMonths = IgnoresMonths,
        };
        var result = opened.File.Validate(validationContext, Blobs, opened.Table);
        var findings = Blobs.Load(result.Report).Findings.RemoveAll(IsSuppressed);
        context.ReportAndThrowOnErrors(opened.Path, findings);
        Sources = Sources.Apply(new HistoryStep(result), Blobs);
    }

    /// <summary>Reads a file of prices, benchmarks or incomes, and adds it to <see cref="Register"/>.</summary>
    /// <param name="isUsed">Selects series by name. The others are not validated.</param>
    /// <exception cref="FileRefusedException">The dates or those series have errors.</exception>
    public ReferenceTable LoadReferenceData(string path, ReferenceKind kind, Func<string, bool> isUsed)
    {
        var (table, findings) = ReferenceFile.Read(kind, LocalFile.Read(path), ReadingOptions.Read(context), isUsed);
        context.ReportAndThrowOnErrors(path, findings);
        Register = Register.After(
            table!.StoreAsNextVersion(Register.Reference(kind), kind, new Document(path, ""), Blobs)
        );
        return table;
    }

    /// <summary>Every month of the loaded valuations, ordered by portfolio.</summary>
    public IEnumerable<PortfolioMonth> Months() =>
        Sources
            .Valuations.Pages.Keys.SelectMany(quarter => Sources.Valuations.Months(quarter, Blobs, EngineRules.Current))
            .OrderBy(month => month.Portfolio, Names.Comparer);

    private bool IsSuppressed(Finding finding) =>
        finding.Severity != Severity.Error
        && (CompletenessRules.Contains(finding.Rule) || ReportedByCommand.Contains(finding.Rule));
}
