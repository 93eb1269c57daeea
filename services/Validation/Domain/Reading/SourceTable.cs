using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

internal sealed record SourceReadOptions
{
    public EngineRules Rules { get; init; } = EngineRules.Current;

    /// <summary>The kind of submission, if that is known.</summary>
    public Source? Expected { get; init; }

    /// <summary>The columns whose cells are wanted, if not all.</summary>
    public IReadOnlyList<Column>? Only { get; init; }

    public DayMonthOrder? DateOrder { get; init; }
}

/// <summary>A file's table, and which kind of submission its columns make it.</summary>
internal sealed record SourceTable(Source Source, Table Table)
{
    private const string MissingColumn = "missing-column";

    /// <summary>
    /// The first kind for which no column is missing. Failing that, the nearest, so that the faults name the right columns.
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
        foreach (var source in options.Expected is { } one ? [one] : Enum.GetValues<Source>())
        {
            content.Position = 0;
            var layout =
                options.Rules.IsVersion1 && source == Source.Valuations
                    ? ValuationFile.Version1Layout
                    : LayoutOf(source);
            layout = layout with
            {
                Only = options.Only,
                ReadsAsVersion1 = options.Rules.IsVersion1,
                DateOrder = TableFindings.OrderOf(options.DateOrder),
            };
            tried.Add(new SourceTable(source, TableReader.Read(content, layout, workspace: workspace)));
            if (tried[^1].Missing == 0)
                return tried[^1];
        }

        return tried.MinBy(read =>
            (double)read.Missing / LayoutOf(read.Source).Columns.Count(column => column.Required)
        )!;
    }

    public static TableLayout LayoutOf(Source source) =>
        source switch
        {
            Source.Reported => AppendixA.Layout,
            Source.Valuations => ValuationFile.Layout,
            Source.Holdings => HoldingsFile.Layout,
            _ => LiabilityFile.Layout,
        };

    private int Missing => Table.Faults.Count(fault => fault.Rule == MissingColumn);

    /// <summary>Leaves out the rows whose return is a marker for a missing month.</summary>
    /// <param name="findings">Is given a finding for them.</param>
    public SourceTable WithoutMissingReturns(List<Finding> findings)
    {
        Column[] columns = Source switch
        {
            Source.Reported => [AppendixA.Returns],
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

    public SentFile Open(JournalEntry entry, ValidationContext background, BlobStore blobs) =>
        Source switch
        {
            Source.Reported => new Submission(entry, Table, background, blobs),
            Source.Valuations => new ValuationFile(entry, Table, background, blobs),
            Source.Holdings => new HoldingsFile(entry, Table, background, blobs),
            _ => new LiabilityFile(entry, Table, background, blobs),
        };
}
