using System.Text.RegularExpressions;
using Mpi.FileReading;
using Mpi.Ingestion.Domain;
using Mpi.Replay;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>
/// A submission on the local disk. It did not arrive in a manager's drop folder, so its sender is taken from its own
/// Manager column.
/// </summary>
/// <param name="Manager">The most frequent value in the Manager column, or null if none can be read.</param>
/// <param name="Months">The months that have rows. Evaluating this may read the whole file.</param>
internal sealed partial record LocalFile(string Path, FileSent Sent, string? Manager, Lazy<SortedSet<Month>> Months)
{
    public static readonly Option<string?> PasswordOption = CommandSyntax.Option<string?>(
        "--password",
        "The password for encrypted ZIP files."
    );

    private const int HeadBytes = 32 << 10;

    private static readonly Column[] DateColumns =
    [
        ReturnColumns.ValueDate,
        ValuationFile.Date,
        HoldingsFile.TradeDate,
    ];

    /// <summary>The quarter in the file's name, or else the quarter of its latest date.</summary>
    public Quarter? Quarter => QuarterIn(Sent.Name) ?? (Months.Value.Count == 0 ? null : Months.Value.Max.Quarter);

    /// <summary>Reads the whole file. The table is null if the file was rejected before parsing.</summary>
    public static (LocalFile File, SourceTable? Table) Open(
        string path,
        string? password,
        BlobStore blobs,
        SourceReadOptions options
    )
    {
        var sent = IncomingFile
            .Store(System.IO.Path.GetFileName(path), Channel.Upload, Read(path), ReadChecksum(path), blobs)
            .Decrypt(password, blobs);
        var source = sent.Fault is null ? SourceTable.Read(sent, blobs, options) : null;
        return (FromTable(path, sent, source?.Table), source);
    }

    /// <summary>
    /// Finds the file's manager and quarter, reading as little as possible and keeping no content in memory.
    /// </summary>
    public static LocalFile Identify(string path, string? password, LocalBlobStore blobs)
    {
        var (hash, length) = blobs.AddFile(RequireFile(path));
        var sent = IncomingFile
            .Describe(System.IO.Path.GetFileName(path), Channel.Upload, hash, length, ReadChecksum(path))
            .Decrypt(password, blobs);
        return QuarterIn(sent.Name) is not null && ManagerInHead(sent, blobs) is { } manager
            ? new LocalFile(path, sent, manager, new(() => ReadManagerAndMonths(path, sent, blobs).Months.Value))
            : ReadManagerAndMonths(path, sent, blobs);
    }

    /// <summary>Copies the whole file into memory, which also works when the path is a pipe.</summary>
    public static byte[] Read(string path) => File.ReadAllBytes(RequireFile(path));

    /// <summary>The hash in the .sha256 file beside the given file, or null if there is none.</summary>
    public static string? ReadChecksum(string path) =>
        File.Exists(path + ChecksumFile.Extension)
            ? ChecksumFile.Read(new MemoryStream(Read(path + ChecksumFile.Extension)))
            : null;

    /// <summary>Validates the file without adding it to a journal.</summary>
    public FileValidationResult Validate(
        ValidationContext validationContext,
        BlobStore blobs,
        SourceTable? table = null
    )
    {
        var sender = validationContext.Register.Code is "" ? Manager ?? "" : validationContext.Register.Code;
        var entry = new JournalEntry
        {
            Number = 0,
            Manager = sender,
            Previous = 0,
            At = DateTimeOffset.UtcNow,
            By = sender,
            Input = Sent,
        };
        var register = validationContext.Register with { Code = sender };
        return Validator.Validate(entry, validationContext with { Register = register }, blobs, table);
    }

    /// <summary>Returns the path, after checking that it is a file within the size limit.</summary>
    private static string RequireFile(string path)
    {
        if (Directory.Exists(path))
            throw new RefusedException($"{path} is a folder. Name a file.");
        if (!File.Exists(path))
            throw new RefusedException($"There is no file {path}.");
        if (new FileInfo(path).Length > FileSent.MaxLength)
            throw new RefusedException($"{path} holds more than {FileSent.MaxLength:N0} bytes. Split it by mandate.");

        return path;
    }

    private static Quarter? QuarterIn(string name) =>
        Contracts.Quarter.Read(QuarterInName().Match(name).Value.Replace('_', ' '));

    private static LocalFile ReadManagerAndMonths(string path, FileSent sent, BlobStore blobs)
    {
        using var buffers = new ColumnBuffers();
        var source = sent.Fault is null
            ? SourceTable.Read(sent, blobs, new() { Only = [ReturnColumns.Manager, .. DateColumns] }, buffers)
            : null;
        return FromTable(path, sent, source?.Table);
    }

    /// <summary>
    /// Reads only the start of a large text file, and returns the manager if all those lines name the same one. This
    /// shortcut is safe because validation refuses the file if a later line names another manager.
    /// </summary>
    private static string? ManagerInHead(FileSent sent, BlobStore blobs)
    {
        if (sent is not { Fault: null, Decrypted: null, Length: > HeadBytes })
            return null;

        var head = new byte[HeadBytes];
        using (var content = blobs.Open(sent.Original))
            content.ReadExactly(head);

        var completeLines = head[..(head.AsSpan().LastIndexOf((byte)'\n') + 1)];
        var scratch = new InMemoryBlobStore();
        var truncated = sent with { Original = scratch.Put(completeLines) };
        var table = SourceTable.Read(truncated, scratch, new() { Only = [ReturnColumns.Manager] }).Table;
        return
            table.Faults.Count == 0
            && table.Text(ReturnColumns.Manager) is { Values: [var only] }
            && Names.IsValid(only)
            ? only
            : null;
    }

    private static LocalFile FromTable(string path, FileSent sent, Table? table)
    {
        var months = new SortedSet<Month>();
        var dates = DateColumns.Select(column => table?.Dates(column)).FirstOrDefault(cells => cells is not null);
        foreach (var date in dates?.Values ?? [])
        {
            if (date is not null)
                months.Add(Month.Of(date.Value));
        }

        var manager = table?.Text(ReturnColumns.Manager) is { } names ? MostFrequentName(names) : null;
        return new LocalFile(path, sent, manager, new(months));
    }

    /// <summary>The valid name on the most rows, in its most frequent spelling.</summary>
    private static string? MostFrequentName(TextColumn names)
    {
        if (names.Values is [var only])
            return Names.IsValid(only) ? only : null;

        var spellings = names
            .Values.Zip(names.CountRowsByValue(), (text, rows) => (Text: text, Rows: rows))
            .Where(spelling => Names.IsValid(spelling.Text));
        var mostFrequent = spellings
            .GroupBy(spelling => spelling.Text, Names.Comparer)
            .MaxBy(group => group.Sum(spelling => spelling.Rows));
        return mostFrequent?.MaxBy(spelling => spelling.Rows).Text;
    }

    [GeneratedRegex(@"(?<![0-9])[12][0-9]{3}[-_ ]?[Qq][1-4](?![0-9])")]
    private static partial Regex QuarterInName();
}
