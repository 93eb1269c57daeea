using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace Mpi.Ingestion.Host;

/// <summary>The packet types of SFTP version 3 (draft-ietf-secsh-filexfer-02, section 3).</summary>
internal enum SftpPacketType : byte
{
    Init = 1,
    Version = 2,
    Open = 3,
    Close = 4,
    Read = 5,
    Write = 6,
    LinkStat = 7,
    HandleStat = 8,
    SetStat = 9,
    HandleSetStat = 10,
    OpenDirectory = 11,
    ReadDirectory = 12,
    Remove = 13,
    MakeDirectory = 14,
    RemoveDirectory = 15,
    RealPath = 16,
    Stat = 17,
    Rename = 18,
    Status = 101,
    Handle = 102,
    Data = 103,
    Name = 104,
    Attributes = 105,
    Extended = 200,
}

/// <summary>The status codes of SFTP version 3 (section 7).</summary>
internal enum SftpStatus
{
    Ok = 0,
    EndOfFile = 1,
    NoSuchFile = 2,
    PermissionDenied = 3,
    Failure = 4,
    BadMessage = 5,
    Unsupported = 8,
}

/// <summary>Ends a request with a status, whose message the client shows to its user.</summary>
internal sealed class SftpException(SftpStatus status, string message) : Exception(message)
{
    public SftpStatus Status => status;
}

/// <summary>Reads the fields of a request in order. Numbers are big-endian, and a string follows its length.</summary>
internal sealed class SftpRequest(ReadOnlyMemory<byte> remaining)
{
    public byte ReadByte() => Take(1).Span[0];

    public uint ReadUInt32() => BinaryPrimitives.ReadUInt32BigEndian(Take(sizeof(uint)).Span);

    public long ReadInt64() => BinaryPrimitives.ReadInt64BigEndian(Take(sizeof(long)).Span);

    public ReadOnlyMemory<byte> ReadBytes() => Take(ReadUInt32());

    public string ReadText() => Encoding.UTF8.GetString(ReadBytes().Span);

    private ReadOnlyMemory<byte> Take(uint length)
    {
        if (length > remaining.Length)
            throw new SftpException(SftpStatus.BadMessage, "The request is cut short.");

        var field = remaining[..(int)length];
        remaining = remaining[(int)length..];
        return field;
    }
}

/// <summary>Builds a response, field by field.</summary>
internal sealed class SftpResponse
{
    private readonly ArrayBufferWriter<byte> content = new();

    /// <param name="requestId">The id of the request that this answers or, in a version packet, the version.</param>
    public SftpResponse(SftpPacketType type, uint requestId)
    {
        content.Write([(byte)type]);
        Add(requestId);
    }

    public static SftpResponse ForStatus(uint requestId, SftpStatus status, string message = "Done.") =>
        new SftpResponse(SftpPacketType.Status, requestId).Add((uint)status).Add(message).Add("en");

    public SftpResponse Add(uint number)
    {
        BinaryPrimitives.WriteUInt32BigEndian(content.GetSpan(sizeof(uint)), number);
        content.Advance(sizeof(uint));
        return this;
    }

    public SftpResponse Add(string text) => Add(Encoding.UTF8.GetBytes(text));

    public SftpResponse Add(ReadOnlySpan<byte> bytes)
    {
        Add((uint)bytes.Length);
        content.Write(bytes);
        return this;
    }

    public SftpResponse Add(SftpAttributes attributes)
    {
        const uint HasSizePermissionsAndTimes = 0x1 | 0x4 | 0x8;
        var seconds = (uint)new DateTimeOffset(attributes.Modified).ToUnixTimeSeconds();
        Add(HasSizePermissionsAndTimes).Add((uint)(attributes.Length >> 32)).Add((uint)attributes.Length);
        return Add(attributes.Mode).Add(seconds).Add(seconds);
    }

    public void WriteTo(Stream output)
    {
        var packet = new byte[sizeof(int) + content.WrittenCount];
        BinaryPrimitives.WriteInt32BigEndian(packet, content.WrittenCount);
        content.WrittenSpan.CopyTo(packet.AsSpan(sizeof(int)));
        output.Write(packet);
    }
}

/// <summary>What a client is told about a file or folder. The real owner and permissions are not shown.</summary>
internal sealed record SftpAttributes(bool IsFolder, long Length, DateTime Modified)
{
    /// <summary>The POSIX mode: drwxr-xr-x for a folder, and -rw-r--r-- for a file.</summary>
    public uint Mode => IsFolder ? 0x41EDu : 0x81A4u;

    public static SftpAttributes Of(FileSystemInfo entry) =>
        new(entry is DirectoryInfo, (entry as FileInfo)?.Length ?? 0, entry.LastWriteTimeUtc);

    /// <summary>The line that <c>ls -l</c> would print, which some clients show or parse.</summary>
    public string ListingLine(string name) =>
        $"{(IsFolder ? "drwxr-xr-x" : "-rw-r--r--")} 1 mpi mpi {Length, 12} {Modified:MMM dd HH:mm} {name}";
}
