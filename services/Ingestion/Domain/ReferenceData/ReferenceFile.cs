using Mpi.History;
using Mpi.Performance;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>Reads a file of prices, benchmarks or incomes.</summary>
internal static class ReferenceFile
{
    // Findings are limited because they are stored in the journal, once for each manager.
    private const int MaxFindingsPerRule = 20;

    /// <param name="isUsed">Chooses the series by name. Null reads them all, as the platform does.</param>
    public static FileResult<ReferenceTable> Read(
        ReferenceKind kind,
        byte[] content,
        SeriesOptions options,
        Func<string, bool>? isUsed = null
    ) =>
        kind switch
        {
            ReferenceKind.Prices => PriceFile.Read(content, options, isUsed),
            ReferenceKind.Benchmarks => ReturnSeriesFile.ReadBenchmarks(content, options, isUsed),
            _ => IncomeFile.Read(content, options, isUsed),
        };

    /// <summary>
    /// Reads the file and builds the next version of that kind of reference data. If the file has errors, the refusal
    /// lists them.
    /// </summary>
    public static Result<ReferenceFiled> Prepare(FileReference request, ReferenceFiled? latest, BlobStore blobs)
    {
        if (request.Levels == true && request.Kind != ReferenceKind.Benchmarks)
            return new Refusal("Only benchmarks can be given as levels. Leave out --levels.");
        if (request.WriteOffs is [_, ..] && request.Kind != ReferenceKind.Prices)
            return new Refusal("Only a price file can write off an instrument. Leave out --write-off.");
        if (request.WriteOffs is [_, ..] && string.IsNullOrWhiteSpace(request.Reason))
            return new Refusal("A write-off needs a reason, which is recorded in the journal. Give a reason.");

        var options = new SeriesOptions
        {
            Unit = request.Unit,
            Levels = request.Levels == true,
            WriteOffs = request.WriteOffs ?? [],
            DateOrder = request.DateOrder,
        };
        var (table, findings) = Read(request.Kind, blobs.Get(request.File.Hash), options);
        var grouped = FindingText.Group(findings, MaxFindingsPerRule);
        if (table is null)
        {
            var errors = grouped.Where(finding => finding.Severity == Severity.Error);
            return new Refusal(
                string.Join('\n', errors.Select(error => FindingText.Line(error with { Subject = request.File.Name })))
            );
        }

        return table.StoreAsNextVersion(latest, request.Kind, request.File, blobs) with
        {
            Findings = grouped.IsEmpty ? null : grouped,
        };
    }
}
