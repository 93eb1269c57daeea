namespace Mpi.Ingestion.Host;

/// <summary>The flags of a request to open a file (draft-ietf-secsh-filexfer-02, section 6.3).</summary>
[Flags]
internal enum SftpOpenFlags : uint
{
    Read = 0x01,
    Write = 0x02,
    Append = 0x04,
    Create = 0x08,
    Truncate = 0x10,
    Exclusive = 0x20,
}

/// <summary>A file that an SFTP client has open.</summary>
internal sealed class SftpFile : IDisposable
{
    private const int MaxReadLength = 64 << 10;

    // Larger than any file that is accepted, so that the sender gets a receipt that explains the limit.
    private const long MaxFileLength = 2 * FileSent.MaxLength;

    private readonly FileStream stream;
    private readonly bool isResumed;

    /// <param name="name">The path as the client sees it.</param>
    public SftpFile(string name, string realPath, SftpOpenFlags flags)
    {
        var access = flags.HasFlag(SftpOpenFlags.Write) ? FileAccess.ReadWrite : FileAccess.Read;
        var mode =
            access == FileAccess.Read || !flags.HasFlag(SftpOpenFlags.Create) ? FileMode.Open
            : flags.HasFlag(SftpOpenFlags.Exclusive) ? FileMode.CreateNew
            : FileMode.OpenOrCreate;

        Name = name;
        stream = new FileStream(realPath, mode, access, FileShare.ReadWrite, bufferSize: 0);
        isResumed = !flags.HasFlag(SftpOpenFlags.Truncate);
        if (!IsUpload)
            return;

        // The drop's scanner holds the lock for a moment, and a lost connection may hold it for minutes. The mark is
        // then already there or no longer needed, so the upload goes ahead either way.
        for (var attempt = 0; attempt < 5 && !OpenFileDetector.TryMarkAsOpen(stream); attempt++)
            Thread.Sleep(10);

        if (!isResumed)
            stream.SetLength(0);
    }

    public string Name { get; }

    public bool IsUpload => stream.CanWrite;

    public SftpAttributes Attributes =>
        new(IsFolder: false, stream.Length, File.GetLastWriteTimeUtc(stream.SafeFileHandle));

    public ReadOnlySpan<byte> Read(long offset, uint length)
    {
        var buffer = new byte[Math.Min(length, MaxReadLength)];
        var count = RandomAccess.Read(stream.SafeFileHandle, buffer, offset);
        return count > 0 ? buffer.AsSpan(0, count) : throw new SftpException(SftpStatus.EndOfFile, "End of file.");
    }

    /// <remarks>Clients that ask to append also give the offset of the file's end, so the offset is always used.</remarks>
    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        // The platform may have collected the first part since the client looked at it. The rest alone is not the file.
        if (isResumed && offset > stream.Length)
            throw new SftpException(
                SftpStatus.Failure,
                "The earlier part is no longer here. Send the whole file again."
            );

        CheckLength(offset + (decimal)data.Length);
        RandomAccess.Write(stream.SafeFileHandle, data, offset);
    }

    public void SetLength(long length)
    {
        CheckLength(length);
        stream.SetLength(length);
    }

    /// <summary>Makes an upload durable, before the client is told that it has been closed.</summary>
    public void Flush() => stream.Flush(flushToDisk: IsUpload);

    public void Dispose() => stream.Dispose();

    private static void CheckLength(decimal length)
    {
        if (length is < 0 or > MaxFileLength)
            throw new SftpException(SftpStatus.Failure, $"A file may hold at most {FileSent.MaxLength:N0} bytes.");
    }
}
