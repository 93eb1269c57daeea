using Mpi.Tables;

namespace Mpi.Validation;

/// <summary>A file's table, and which kind of submission its columns make it.</summary>
internal sealed record SourceTable(Source Source, Table Table)
{
    private const string MissingColumn = "missing-column";

    /// <summary>
    /// The first kind for which no column is missing. Failing that, the nearest, so that the faults name the right columns.
    /// </summary>
    /// <param name="only">The columns whose cells are wanted, if not all.</param>
    public static SourceTable Read(
        FileSent file, Blobs blobs, Source? expected = null, Workspace? workspace = null, IReadOnlyList<Column>? only = null)
    {
        using var content = blobs.Open(file.Decrypted ?? file.Original);
        var tried = new List<SourceTable>();
        foreach (var source in expected is { } one ? [one] : Enum.GetValues<Source>())
        {
            content.Position = 0;
            tried.Add(new SourceTable(source, TableReader.Read(content, LayoutOf(source) with { Only = only }, workspace: workspace)));
            if (tried[^1].Missing == 0)
                return tried[^1];
        }

        return tried.MinBy(read => (double)read.Missing / LayoutOf(read.Source).Columns.Count(column => column.Required))!;
    }

    public static TableLayout LayoutOf(Source source) => source switch
    {
        Source.Reported => AppendixA.Layout,
        Source.Valuations => ValuationFile.Layout,
        Source.Holdings => HoldingsFile.Layout,
        _ => LiabilityFile.Layout,
    };

    private int Missing => Table.Faults.Count(fault => fault.Rule == MissingColumn);

    public SentFile Open(JournalEntry entry, Background background, Blobs blobs) => Source switch
    {
        Source.Reported => new Submission(entry, Table, background, blobs),
        Source.Valuations => new ValuationFile(entry, Table, background, blobs),
        Source.Holdings => new HoldingsFile(entry, Table, background, blobs),
        _ => new LiabilityFile(entry, Table, background, blobs),
    };
}
