namespace Mpi.FileReading;

/// <summary>The file as sent, or an entry of a ZIP. An entry is inflated afresh for each pass, which spares memory and disk.</summary>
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

    public byte[] ReadAll(ReadLimitTracker budget)
    {
        budget.SpendBuffer(Length);
        using var stream = Open();
        var bytes = new byte[Length];
        stream.ReadExactly(bytes);

        // A ZIP entry is verified when its end is reached.
        stream.CopyTo(Stream.Null);
        return bytes;
    }

    /// <summary>Checks a ZIP entry that is being left out, since damage could be why it does not look like a table.</summary>
    public void Verify()
    {
        if (seekable is not null)
            return;

        using var stream = Open();
        stream.CopyTo(Stream.Null);
    }

    public Stream Seekable(ReadLimitTracker budget) => seekable ?? new MemoryStream(ReadAll(budget), writable: false);
}
