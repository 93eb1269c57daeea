using System.Buffers.Binary;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Serves one manager's folder to one client, in SFTP version 3 on standard input and output. OpenSSH authenticates the
/// client, encrypts the connection, and starts this in a process of its own.
/// </summary>
/// <remarks>Links are not supported. A client's times, owners and permissions are accepted and ignored.</remarks>
internal sealed class SftpSession(SftpFolder folder) : IDisposable
{
    /// <summary>The argument with which sshd starts the <c>mpi</c> tool.</summary>
    public const string Command = "sftp-session";

    private const uint ProtocolVersion = 3;
    private const int MaxPacketLength = 1 << 20;
    private const int MaxHandles = 100;
    private const int NamesPerResponse = 50;
    private const string PosixRename = "posix-rename@openssh.com";

    private readonly Dictionary<string, SftpFile> files = [];
    private readonly Dictionary<string, Queue<(string Name, SftpAttributes Attributes)>> listings = [];
    private long lastHandle;

    /// <summary>
    /// The file that the client has just finished. The platform may collect it at once, and a client such as Paramiko
    /// would then report a failure when it checks the file's size.
    /// </summary>
    private (string Name, SftpAttributes Attributes)? justUploaded;

    /// <summary>Answers requests until the client disconnects or breaks the protocol.</summary>
    public void Run(Stream input, Stream output)
    {
        var header = new byte[sizeof(int)];
        var packet = new byte[MaxPacketLength];
        while (input.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length)
        {
            var length = BinaryPrimitives.ReadInt32BigEndian(header);
            if (length is < 1 + sizeof(uint) or > MaxPacketLength)
                return;

            if (input.ReadAtLeast(packet.AsSpan(0, length), length, throwOnEndOfStream: false) < length)
                return;

            Answer(new SftpRequest(packet.AsMemory(0, length))).WriteTo(output);
        }
    }

    public void Dispose()
    {
        foreach (var file in files.Values)
            file.Dispose();
    }

    /// <remarks>The system's own messages are not passed on, because they show real paths.</remarks>
    private static SftpException Explain(Exception error) =>
        error switch
        {
            SftpException known => known,
            FileNotFoundException or DirectoryNotFoundException => NoSuchFile(),
            UnauthorizedAccessException => new(SftpStatus.PermissionDenied, "Permission denied."),
            _ => new(
                SftpStatus.Failure,
                "That could not be done. The name may be in use, or the server's disk may be full."
            ),
        };

    private static SftpException NoSuchFile() => new(SftpStatus.NoSuchFile, "No such file.");

    private static SftpException UnknownHandle() => new(SftpStatus.Failure, "The handle is not open.");

    private SftpResponse Answer(SftpRequest request)
    {
        var type = (SftpPacketType)request.ReadByte();
        var id = request.ReadUInt32();
        try
        {
            return Query(type, id, request) ?? Change(type, id, request);
        }
        catch (Exception e)
            when (e
                    is SftpException
                        or IOException
                        or UnauthorizedAccessException
                        or ArgumentException
                        or NotSupportedException
            )
        {
            var failure = Explain(e);
            return SftpResponse.ForStatus(id, failure.Status, failure.Message);
        }
    }

    /// <summary>Answers a request whose response has content. Returns null for any other request.</summary>
    private SftpResponse? Query(SftpPacketType type, uint id, SftpRequest request) =>
        type switch
        {
            SftpPacketType.Init => new SftpResponse(SftpPacketType.Version, ProtocolVersion).Add(PosixRename).Add("1"),
            SftpPacketType.Open => new SftpResponse(SftpPacketType.Handle, id).Add(OpenFile(request)),
            SftpPacketType.Read => new SftpResponse(SftpPacketType.Data, id).Add(
                FileOf(request).Read(request.ReadInt64(), request.ReadUInt32())
            ),
            SftpPacketType.Stat or SftpPacketType.LinkStat => new SftpResponse(SftpPacketType.Attributes, id).Add(
                Stat(request.ReadText())
            ),
            SftpPacketType.HandleStat => new SftpResponse(SftpPacketType.Attributes, id).Add(
                FileOf(request).Attributes
            ),
            SftpPacketType.OpenDirectory => new SftpResponse(SftpPacketType.Handle, id).Add(
                OpenFolder(request.ReadText())
            ),
            SftpPacketType.ReadDirectory => NextNames(id, request.ReadText()),
            SftpPacketType.RealPath when SftpFolder.Normalize(request.ReadText()) is var path => new SftpResponse(
                SftpPacketType.Name,
                id
            )
                .Add(1)
                .Add(path)
                .Add(path)
                .Add(0),
            _ => null,
        };

    /// <summary>Carries out a request whose response is only a status.</summary>
    private SftpResponse Change(SftpPacketType type, uint id, SftpRequest request)
    {
        switch (type)
        {
            case SftpPacketType.Write:
                FileOf(request).Write(request.ReadInt64(), request.ReadBytes().Span);
                break;
            case SftpPacketType.Close:
                Close(request.ReadText());
                break;
            case SftpPacketType.HandleSetStat:
                SetLengthIfGiven(FileOf(request), request);
                break;
            case SftpPacketType.SetStat:
                break;
            case SftpPacketType.Remove:
                Remove(request.ReadText());
                break;
            case SftpPacketType.MakeDirectory:
                MakeFolder(request.ReadText());
                break;
            case SftpPacketType.RemoveDirectory:
                Directory.Delete(folder.ResolveBelowRoot(request.ReadText()));
                break;
            case SftpPacketType.Rename:
            case SftpPacketType.Extended when request.ReadText() == PosixRename:
                Rename(request.ReadText(), request.ReadText());
                break;
            default:
                throw new SftpException(SftpStatus.Unsupported, "This server does not support that request.");
        }

        return SftpResponse.ForStatus(id, SftpStatus.Ok);
    }

    private static void SetLengthIfGiven(SftpFile file, SftpRequest attributes)
    {
        const uint HasSize = 0x1;
        if ((attributes.ReadUInt32() & HasSize) != 0)
            file.SetLength(attributes.ReadInt64());
    }

    private string NewHandle() =>
        files.Count + listings.Count < MaxHandles
            ? $"{++lastHandle}"
            : throw new SftpException(SftpStatus.Failure, "Too many files are open.");

    private SftpFile FileOf(SftpRequest request) =>
        files.GetValueOrDefault(request.ReadText()) ?? throw UnknownHandle();

    private string OpenFile(SftpRequest request)
    {
        var (handle, path) = (NewHandle(), request.ReadText());
        files[handle] = new SftpFile(
            SftpFolder.Normalize(path),
            folder.Resolve(path),
            (SftpOpenFlags)request.ReadUInt32()
        );
        return handle;
    }

    private string OpenFolder(string path)
    {
        var handle = NewHandle();
        listings[handle] = new(folder.List(path));
        return handle;
    }

    private SftpResponse NextNames(uint id, string handle)
    {
        var remaining = listings.GetValueOrDefault(handle) ?? throw UnknownHandle();
        var count = Math.Min(remaining.Count, NamesPerResponse);
        if (count == 0)
            return SftpResponse.ForStatus(id, SftpStatus.EndOfFile);

        var response = new SftpResponse(SftpPacketType.Name, id).Add((uint)count);
        for (var index = 0; index < count; index++)
        {
            var (name, attributes) = remaining.Dequeue();
            response.Add(name).Add(attributes.ListingLine(name)).Add(attributes);
        }

        return response;
    }

    private void Close(string handle)
    {
        if (listings.Remove(handle))
            return;

        using var file = files.Remove(handle, out var open) ? open : throw UnknownHandle();
        file.Flush();
        if (file.IsUpload)
            justUploaded = (file.Name, file.Attributes);
    }

    private SftpAttributes Stat(string path)
    {
        var remembered = justUploaded?.Name == SftpFolder.Normalize(path) ? justUploaded.Value.Attributes : null;
        justUploaded = null;

        var isRecent = DateTime.UtcNow - remembered?.Modified < TimeSpan.FromSeconds(10);
        return folder.Stat(path) ?? (isRecent ? remembered! : throw NoSuchFile());
    }

    private void Remove(string path)
    {
        if (folder.Stat(path) is null)
            throw NoSuchFile();

        File.Delete(folder.Resolve(path));
        justUploaded = null;
    }

    private void MakeFolder(string path)
    {
        var resolved = folder.ResolveBelowRoot(path);
        if (!Directory.Exists(Path.GetDirectoryName(resolved)))
            throw NoSuchFile();

        Directory.CreateDirectory(resolved);
    }

    /// <remarks>A file replaces one of the same name, so that a correction can replace an upload that is still waiting.</remarks>
    private void Rename(string from, string to)
    {
        var attributes = folder.Stat(from) ?? throw NoSuchFile();
        if (attributes.IsFolder)
            Directory.Move(folder.ResolveBelowRoot(from), folder.ResolveBelowRoot(to));
        else
            File.Move(folder.Resolve(from), folder.ResolveBelowRoot(to), overwrite: true);

        justUploaded = (SftpFolder.Normalize(to), attributes);
    }
}
