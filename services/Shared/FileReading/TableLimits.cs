namespace Mpi.FileReading;

/// <summary>Bounds on the time and memory that one file can take. Each default is well above a file of five million rows.</summary>
internal sealed record TableLimits
{
    public static readonly TableLimits Default = new();

    public long MaxFileBytes { get; init; } = 4L << 30;

    /// <summary>Over all parts. Blank lines count, because they take time to read.</summary>
    public int MaxRows { get; init; } = 20_000_000;

    /// <summary>Rows times the columns that are read. A cell takes up to nine bytes, even a blank one.</summary>
    public long MaxCells { get; init; } = 300_000_000;

    /// <summary>Excel's own limit, as is the next.</summary>
    public int MaxColumns { get; init; } = 16_384;

    public int MaxCellLength { get; init; } = 32_767;

    /// <summary>Memory for distinct names and spellings, and for a workbook's shared text.</summary>
    public long MaxTextBytes { get; init; } = 1L << 30;

    /// <summary>Over all levels, the parts of workbooks included.</summary>
    public int MaxZipEntries { get; init; } = 2_000;

    /// <summary>A ZIP in a ZIP has depth two. A workbook adds nothing.</summary>
    public int MaxZipDepth { get; init; } = 3;

    public long MaxExpandedBytes { get; init; } = 8L << 30;

    /// <summary>Expanded size over the size of the file as sent. Tables pack 5 to 50 times, and Deflate stops near 1,030.</summary>
    public int MaxExpansionRatio { get; init; } = 500;

    /// <summary>An XLS, or a workbook or ZIP inside a ZIP, is held in memory so that decrypted data never reaches the disk.</summary>
    public int MaxBufferedBytes { get; init; } = 512 << 20;

    /// <summary>The format holds 65,536 rows a sheet, which take under 30 MiB.</summary>
    public int MaxXlsBytes { get; init; } = 128 << 20;

    /// <summary>An HTML file is held in memory, both as text and as cells.</summary>
    public int MaxHtmlBytes { get; init; } = 128 << 20;

    /// <summary>Sheets of ODS and XML workbooks, and HTML tables, which the limit on ZIP entries misses.</summary>
    public int MaxSheets { get; init; } = 2_000;
}
