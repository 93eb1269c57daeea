namespace Mpi.FileReading;

/// <summary>
/// Tracks one file's usage against its <see cref="TableLimits"/>, summed over all its sheets and ZIP entries. Throws a
/// <see cref="RefusalException"/> as soon as a limit is exceeded.
/// </summary>
internal sealed class ReadLimitTracker(TableLimits limits, long fileBytes)
{
    // Any file may expand to this size whatever its compression ratio, because that much is cheap to read.
    private const long AlwaysAllowedExpandedBytes = 32 << 20;
    private const int BytesPerStringEntry = 80;
    private const string SplitAdvice = "Split it into smaller files.";

    private long rows,
        cells,
        textBytes,
        entries,
        sheets,
        expandedBytes,
        bufferedBytes;

    public TableLimits Limits => limits;

    public void CheckFileSize()
    {
        if (fileBytes > limits.MaxFileBytes)
            throw new RefusalException(
                "file-too-large",
                $"The file is over the limit of {MessageText.Size(limits.MaxFileBytes)}. {SplitAdvice}"
            );
    }

    public void CountRows(long count)
    {
        if ((rows += count) > limits.MaxRows)
            throw new RefusalException(
                "too-many-rows",
                $"The file has more than the limit of {limits.MaxRows:N0} rows. {SplitAdvice}"
            );
    }

    public void CountCells(int count)
    {
        if ((cells += count) > limits.MaxCells)
            throw new RefusalException(
                "too-many-cells",
                $"The file has more than the limit of {limits.MaxCells:N0} cells. {SplitAdvice}"
            );
    }

    /// <summary>
    /// Counts the memory of one retained string: two bytes a character, plus a fixed overhead. Callers pass 0 to count
    /// some other small object that they keep.
    /// </summary>
    public void CountText(int length)
    {
        if ((textBytes += (2L * length) + BytesPerStringEntry) > limits.MaxTextBytes)
        {
            throw new RefusalException(
                "too-much-text",
                "The distinct text values in the file exceed the limit of "
                    + $"{MessageText.Size(limits.MaxTextBytes)}. {SplitAdvice}"
            );
        }
    }

    public void CountEntry()
    {
        if (++entries > limits.MaxZipEntries)
        {
            throw new RefusalException(
                "too-many-entries",
                $"The ZIP has more than the limit of {limits.MaxZipEntries:N0} entries. Send only the data files."
            );
        }
    }

    public void CountSheet()
    {
        if (++sheets > limits.MaxSheets)
        {
            throw new RefusalException(
                "too-many-sheets",
                $"The file has more than the limit of {limits.MaxSheets:N0} sheets or tables. {SplitAdvice}"
            );
        }
    }

    /// <summary>Counts decompressed bytes, which guards against ZIP bombs.</summary>
    public void CountExpandedBytes(long bytes)
    {
        var allowed = Math.Min(
            limits.MaxExpandedBytes,
            Math.Max(AlwaysAllowedExpandedBytes, fileBytes * limits.MaxExpansionRatio)
        );
        if (bytes < 0 || bytes > allowed - expandedBytes)
        {
            throw new RefusalException(
                "expands-too-far",
                $"The file expands past the limit of {MessageText.Size(limits.MaxExpandedBytes)} "
                    + $"or {limits.MaxExpansionRatio:N0} times its own size. Send the data uncompressed, or in smaller files."
            );
        }

        expandedBytes += bytes;
    }

    /// <summary>Counts the bytes of a file that has to be held in memory as a whole.</summary>
    public void CountBufferedBytes(long bytes)
    {
        if ((bufferedBytes += bytes) > limits.MaxBufferedBytes)
        {
            throw new RefusalException(
                "file-too-large",
                "XLS workbooks, and workbooks and ZIPs inside a ZIP, "
                    + $"have a limit of {MessageText.Size(limits.MaxBufferedBytes)} in total. Send the data as CSV."
            );
        }
    }

    public RefusalException CellTooLong(int? line) =>
        new(
            "cell-too-long",
            $"A cell is longer than the limit of {limits.MaxCellLength:N0} characters. Shorten it, or close the quotation mark that opens it.",
            line
        );

    public RefusalException TooManyColumns(int? line) =>
        new(
            "too-many-columns",
            $"A row has more than the limit of {limits.MaxColumns:N0} columns. Remove the unused ones.",
            line
        );
}
