namespace Mpi.FileReading;

/// <summary>
/// The submitted file, or one entry of a ZIP. An entry is decompressed again each time it is opened, so that it does
/// not have to be kept in memory or on disk.
/// </summary>
internal sealed record SourceFile(string Name, long Length, Func<Stream> Open)
{
    private readonly Stream? seekable;

    public SourceFile(string name, Stream stream)
        : this(name, stream.Length, () => ForwardStream.FromStart(stream)) => seekable = stream;

    public static string Join(string outer, string inner) => outer.Length == 0 ? inner : $"{outer}/{inner}";

    public byte[] ReadHead(int length)
    {
        using var stream = Open();
        var head = new byte[length];
        return head[..stream.ReadAtLeast(head, length, throwOnEndOfStream: false)];
    }

    public byte[] ReadAll(ReadLimitTracker limitTracker)
    {
        limitTracker.CountBufferedBytes(Length);
        using var stream = Open();
        var bytes = new byte[Length];
        stream.ReadExactly(bytes);

        // Read to the end of the stream, because that is when a ZIP entry's checksum is verified.
        stream.CopyTo(Stream.Null);
        return bytes;
    }

    /// <summary>
    /// Verifies the checksum of a ZIP entry that is being skipped, because damage could be the reason that it does not
    /// look like a table.
    /// </summary>
    public void Verify()
    {
        if (seekable is not null)
            return;

        using var stream = Open();
        stream.CopyTo(Stream.Null);
    }

    /// <summary>Returns a seekable stream. For a ZIP entry, this loads the whole entry into memory.</summary>
    public Stream Seekable(ReadLimitTracker limitTracker) =>
        seekable ?? new MemoryStream(ReadAll(limitTracker), writable: false);
}
