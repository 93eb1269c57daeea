namespace Mpi.Ingestion.Host;

/// <summary>
/// A manager's folder as an SFTP client sees it. Every path that a client gives goes through this class, which confines
/// it to the folder.
/// </summary>
internal sealed class SftpFolder(string root)
{
    /// <summary>The absolute form of a client's path. As on a real file system, the root is its own parent.</summary>
    public static string Normalize(string path) => $"/{string.Join('/', Segments(path))}";

    /// <summary>The real path for a client's path, which need not exist.</summary>
    /// <exception cref="SftpException">
    /// The path passes through a link. A client cannot make one, but someone with access to the server can.
    /// </exception>
    public string Resolve(string path)
    {
        var resolved = root;
        foreach (var name in Segments(path))
        {
            resolved = Path.Join(resolved, name);
            if (new FileInfo(resolved).LinkTarget is not null)
                throw new SftpException(SftpStatus.PermissionDenied, "Links are not followed.");
        }

        return resolved;
    }

    /// <summary>Like <see cref="Resolve"/>, for something that is to be moved or removed, which the root cannot be.</summary>
    public string ResolveBelowRoot(string path) =>
        Segments(path).Count > 0
            ? Resolve(path)
            : throw new SftpException(SftpStatus.PermissionDenied, "The top folder cannot be changed.");

    /// <returns>Null if there is nothing at the path.</returns>
    public SftpAttributes? Stat(string path)
    {
        var resolved = Resolve(path);
        FileSystemInfo entry = Directory.Exists(resolved) ? new DirectoryInfo(resolved) : new FileInfo(resolved);
        return entry.Exists ? SftpAttributes.Of(entry) : null;
    }

    public List<(string Name, SftpAttributes Attributes)> List(string path) =>
        [
            .. from entry in new DirectoryInfo(Resolve(path)).EnumerateFileSystemInfos()
            where entry.Exists && entry.LinkTarget is null
            select (entry.Name, SftpAttributes.Of(entry)),
        ];

    private static List<string> Segments(string path)
    {
        if (path.Contains('\0'))
            throw new SftpException(SftpStatus.BadMessage, "A path cannot hold a NUL character.");

        var segments = new List<string>();
        foreach (var name in path.Split('/'))
        {
            if (name == ".." && segments.Count > 0)
                segments.RemoveAt(segments.Count - 1);
            else if (name is not ("" or "." or ".."))
                segments.Add(name);
        }

        return segments;
    }
}
