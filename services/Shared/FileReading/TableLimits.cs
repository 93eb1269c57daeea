namespace Mpi.FileReading;

/// <summary>
/// Limits on the time and memory that one file can take. Each default is well above what a file of five million rows
/// needs.
/// </summary>
internal sealed record TableLimits
{
    public static readonly TableLimits Default = new();

    public long MaxFileBytes { get; init; } = 4L << 30;

    /// <summary>The total over all parts. Blank lines count, because they take time to read.</summary>
    public int MaxRows { get; init; } = 20_000_000;

    /// <summary>Rows times the columns that are read. A cell takes up to nine bytes, even a blank one.</summary>
    public long MaxCells { get; init; } = 300_000_000;

    /// <summary>The default is Excel's own limit.</summary>
    public int MaxColumns { get; init; } = 16_384;

    /// <summary>In characters. The default is Excel's own limit.</summary>
    public int MaxCellLength { get; init; } = 32_767;

    /// <summary>Memory for distinct names and spellings, and for a workbook's shared text.</summary>
    public long MaxTextBytes { get; init; } = 1L << 30;

    /// <summary>The total over all nested ZIPs, including the parts inside workbooks.</summary>
    public int MaxZipEntries { get; init; } = 2_000;

    /// <summary>A ZIP inside a ZIP has depth two. A workbook does not count as a level, although it is a ZIP.</summary>
    public int MaxZipDepth { get; init; } = 3;

    public long MaxExpandedBytes { get; init; } = 8L << 30;

    /// <summary>
    /// The expanded size divided by the size of the submitted file. Tables compress by a factor of 5 to 50, and
    /// Deflate's maximum is about 1,030.
    /// </summary>
    public int MaxExpansionRatio { get; init; } = 500;

    /// <summary>
    /// The total size of files held in memory: XLS workbooks, and workbooks or ZIPs inside a ZIP. They are not spooled,
    /// so that decrypted data never reaches the disk.
    /// </summary>
    public int MaxBufferedBytes { get; init; } = 512 << 20;

    /// <summary>An XLS sheet holds at most 65,536 rows, which take under 30 MiB.</summary>
    public int MaxXlsBytes { get; init; } = 128 << 20;

    /// <summary>An HTML file is held in memory, both as text and as cells.</summary>
    public int MaxHtmlBytes { get; init; } = 128 << 20;

    /// <summary>
    /// Limits the sheets of ODS and XML workbooks and the tables of HTML files, which <see cref="MaxZipEntries"/> does
    /// not cover.
    /// </summary>
    public int MaxSheets { get; init; } = 2_000;
}
