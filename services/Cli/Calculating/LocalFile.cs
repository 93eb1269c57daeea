using System.Text.RegularExpressions;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>A submission on this machine. No drop says whose it is, so its own Manager column is believed.</summary>
/// <param name="Manager">The commonest Manager in it, or null if none can be read.</param>
/// <param name="Months">The months for which it has rows. Asking can cost a reading of the whole file.</param>
internal sealed partial record LocalFile(string Path, FileSent Sent, string? Manager, Lazy<SortedSet<Month>> Months)
{
    public static readonly Option<string?> Password = CommandSyntax.Option<string?>(
        "--password",
        "The password of encrypted ZIPs."
    );

    private const int HeadBytes = 32 << 10;

    private static readonly Column[] Dates = [AppendixA.ValueDate, ValuationFile.Date, HoldingsFile.TradeDate];

    /// <summary>The quarter in its name, or else that of its latest Value Date.</summary>
    public Quarter? Quarter => QuarterIn(Sent.Name) ?? (Months.Value.Count == 0 ? null : Months.Value.Max.Quarter);

    public static (LocalFile File, SourceTable? Table) Open(
        string path,
        string? password,
        BlobStore blobs,
        SourceReadOptions options
    )
    {
        var sent = IncomingFile
            .Keep(System.IO.Path.GetFileName(path), Channel.Upload, Read(path), VouchedHash(path), blobs)
            .Unlock(password, blobs);
        var read = sent.Fault is null ? SourceTable.Read(sent, blobs, options) : null;
        return (Of(path, sent, read?.Table), read);
    }

    /// <summary>Reads only whose the file is and when it is for, and keeps none of it in memory.</summary>
    public static LocalFile Glance(string path, string? password, LocalBlobStore blobs)
    {
        var (hash, length) = blobs.Refer(Existing(path));
        var sent = IncomingFile
            .Describe(System.IO.Path.GetFileName(path), Channel.Upload, hash, length, VouchedHash(path))
            .Unlock(password, blobs);
        return QuarterIn(sent.Name) is not null && ManagerInHead(sent, blobs) is { } manager
            ? new LocalFile(path, sent, manager, new(() => Skim(path, sent, blobs).Months.Value))
            : Skim(path, sent, blobs);
    }

    /// <remarks>Copies, so that a pipe can be read too.</remarks>
    public static byte[] Read(string path) => File.ReadAllBytes(Existing(path));

    public static string? VouchedHash(string path) =>
        File.Exists(path + ChecksumFile.Extension)
            ? ChecksumFile.Read(new MemoryStream(Read(path + ChecksumFile.Extension)))
            : null;

    /// <summary>Judges the file without entering it anywhere.</summary>
    public FileValidationResult Judge(ValidationContext background, BlobStore blobs, SourceTable? table = null)
    {
        var sender = background.Register.Code is "" ? Manager ?? "" : background.Register.Code;
        var entry = new JournalEntry
        {
            Number = 0,
            Manager = sender,
            Previous = 0,
            At = DateTimeOffset.UtcNow,
            By = sender,
            Input = Sent,
        };
        return Validator.Validate(
            entry,
            background with
            {
                Register = background.Register with { Code = sender },
            },
            blobs,
            table
        );
    }

    private static string Existing(string path) =>
        Directory.Exists(path) ? throw new RefusedException($"{path} is a folder. Name a file.")
        : !File.Exists(path) ? throw new RefusedException($"There is no file {path}.")
        : new FileInfo(path).Length <= FileSent.Largest ? path
        : throw new RefusedException($"{path} holds more than {FileSent.Largest:N0} bytes. Split it by mandate.");

    private static Quarter? QuarterIn(string name) =>
        Contracts.Quarter.Read(QuarterInName().Match(name).Value.Replace('_', ' '));

    private static LocalFile Skim(string path, FileSent sent, BlobStore blobs)
    {
        using var workspace = new ColumnBuffers();
        var read = sent.Fault is null
            ? SourceTable.Read(sent, blobs, new() { Only = [AppendixA.Manager, .. Dates] }, workspace)
            : null;
        return Of(path, sent, read?.Table);
    }

    /// <summary>The manager that a long text's first lines all name. If a later line names another, validation refuses the file.</summary>
    private static string? ManagerInHead(FileSent sent, BlobStore blobs)
    {
        if (sent is not { Fault: null, Decrypted: null, Length: > HeadBytes })
            return null;

        var (head, scratch) = (new byte[HeadBytes], new InMemoryBlobStore());
        using (var content = blobs.Open(sent.Original))
            content.ReadExactly(head);
        var lines = sent with { Original = scratch.Put(head[..(head.AsSpan().LastIndexOf((byte)'\n') + 1)]) };
        var table = SourceTable.Read(lines, scratch, new() { Only = [AppendixA.Manager] }).Table;
        return table.Faults.Count == 0 && table.Text(AppendixA.Manager) is { Values: [var only] } && Names.IsSound(only)
            ? only
            : null;
    }

    private static LocalFile Of(string path, FileSent sent, Table? table)
    {
        var months = new SortedSet<Month>();
        foreach (
            var date in Dates.Select(column => table?.Dates(column)).FirstOrDefault(dates => dates is not null)?.Values
                ?? []
        )
        {
            if (date is not null)
                months.Add(Month.Of(date.Value));
        }

        return new LocalFile(
            path,
            sent,
            table?.Text(AppendixA.Manager) is { } names ? Commonest(names) : null,
            new(months)
        );
    }

    private static string? Commonest(TextColumn names) =>
        names.Values is [var only]
            ? Names.IsSound(only)
                ? only
                : null
            : names
                .Values.Zip(names.Uses())
                .Where(name => Names.IsSound(name.First))
                .GroupBy(name => name.First, Names.Comparer)
                .MaxBy(name => name.Sum(spelling => spelling.Second))
                ?.MaxBy(spelling => spelling.Second)
                .First;

    [GeneratedRegex(@"(?<![0-9])[12][0-9]{3}[-_ ]?[Qq][1-4](?![0-9])")]
    private static partial Regex QuarterInName();
}
