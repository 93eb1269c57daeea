using Mpi.FileReading;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Options for <see cref="SourceTable.Read"/>.</summary>
internal sealed record SourceReadOptions
{
    public EngineRules Rules { get; init; } = EngineRules.Current;

    /// <summary>The kind of submission, if that is known.</summary>
    public Source? Expected { get; init; }

    /// <summary>The columns whose cells are wanted, if not all.</summary>
    public IReadOnlyList<Column>? Only { get; init; }

    public DayMonthOrder? DateOrder { get; init; }
}

/// <summary>A file's table, and the kind of submission that its columns identify.</summary>
internal sealed record SourceTable(Source Source, Table Table)
{
    private const string MissingColumn = "missing-column";

    /// <summary>
    /// Tries each kind of file's layout, and returns the first with no missing column. If none fits, it returns the
    /// closest, so that the errors name the columns that the sender most likely left out.
    /// </summary>
    public static SourceTable Read(
        FileSent file,
        BlobStore blobs,
        SourceReadOptions options,
        ColumnBuffers? workspace = null
    )
    {
        using var content = blobs.Open(file.Decrypted ?? file.Original);
        var tried = new List<SourceTable>();
        foreach (var source in options.Expected is { } expected ? [expected] : Enum.GetValues<Source>())
        {
            content.Position = 0;
            var layout =
                options.Rules.IsVersion1 && source == Source.Valuations
                    ? ValuationFile.Version1Layout
                    : LayoutOf(source);
            layout = layout with
            {
                Only = options.Only,
                UsesVersion1Rules = options.Rules.IsVersion1,
                DateOrder = TableFindings.OrderOf(options.DateOrder),
            };
            var attempt = new SourceTable(source, TableReader.Read(content, layout, workspace: workspace));
            if (attempt.MissingColumnCount == 0)
                return attempt;

            tried.Add(attempt);
        }

        return tried.MinBy(candidate =>
            (double)candidate.MissingColumnCount / LayoutOf(candidate.Source).Columns.Count(column => column.Required)
        )!;
    }

    public static TableLayout LayoutOf(Source source) =>
        source switch
        {
            Source.Reported => ReturnColumns.Layout,
            Source.Valuations => ValuationFile.Layout,
            Source.Holdings => HoldingsFile.Layout,
            _ => LiabilityFile.Layout,
        };

    private int MissingColumnCount => Table.Faults.Count(fault => fault.Rule == MissingColumn);

    /// <summary>Removes the rows whose return is a placeholder for a missing month.</summary>
    /// <param name="findings">Receives one finding if any row is removed.</param>
    public SourceTable WithoutMissingReturns(List<Finding> findings)
    {
        Column[] columns = Source switch
        {
            Source.Reported => [ReturnColumns.Returns],
            Source.Liabilities => [LiabilityFile.Liability, LiabilityFile.Cash],
            _ => [],
        };
        var rows = columns
            .SelectMany(column => MissingMarker.RowsIn(Table.Numbers(column)))
            .Distinct()
            .Order()
            .ToList();
        if (rows.Count == 0)
            return this;

        var part = Table.Parts[Table.PartOf(rows[0])];
        var severity = rows.Count == Table.Rows ? Severity.Error : Severity.Warning;
        findings.Add(
            new Finding(
                severity,
                MissingMarker.Rule,
                $"{MissingMarker.Describe(rows.Count)} Send the return when you have it."
            )
            {
                Part = part is "" ? null : part,
                Line = Table.LineOf(rows[0]),
                Column = columns[0].Name,
            }
        );
        return this with { Table = Table.Without(rows) };
    }

    public SubmittedFile Open(JournalEntry entry, ValidationContext context, BlobStore blobs) =>
        Source switch
        {
            Source.Reported => new ReturnsFile(entry, Table, context, blobs),
            Source.Valuations => new ValuationFile(entry, Table, context, blobs),
            Source.Holdings => new HoldingsFile(entry, Table, context, blobs),
            _ => new LiabilityFile(entry, Table, context, blobs),
        };
}
