using System.Security.Cryptography;
using System.Text;

namespace Mpi.Ingestion.Host;

/// <summary>
/// The "drop": the folder that the ingestion service shares with the SFTP server. A manager can reach only
/// <c>managers/CODE</c> inside it.
/// </summary>
internal sealed class DropFolder(string root)
{
    public const string Receipts = "receipts";

    private const int ReserveBytes = 256 * 1024;

    public string AuthorizedKeysFile => Path.Combine(root, "authorized_keys");

    /// <summary>
    /// Holds files that have been moved out of a manager's folder, until they are recorded in the journal.
    /// </summary>
    public string Holding => EnsureFolder("holding");

    /// <summary>Files too large to be stored. They are refused, and kept here for the operator.</summary>
    public string Oversize => EnsureFolder("oversize");

    /// <summary>Holds outgoing emails when no mail server is configured.</summary>
    public string Outbox => EnsureFolder("outbox");

    public IEnumerable<(string Manager, DirectoryInfo Folder)> Folders =>
        from folder in new DirectoryInfo(EnsureFolder("managers")).EnumerateDirectories()
        where folder.LinkTarget is null
        select (Uri.UnescapeDataString(folder.Name), folder);

    private string ReserveFile => Path.Combine(root, "reserve");

    public string FolderOf(string manager) =>
        EnsureFolder(Path.Combine("managers", Uri.EscapeDataString(manager).Replace(".", "%2E")));

    /// <summary>Creates each manager's folder, and rewrites <c>authorized_keys</c> if it is out of date.</summary>
    public void SyncAccess(IEnumerable<ManagerContact> contacts)
    {
        var lines = string.Concat(
            from contact in contacts.OrderBy(contact => contact.Id, StringComparer.Ordinal)
            let folder = FolderOf(contact.Id)
            from key in contact.PublicKeys
            select $"{AuthorizedKeys.Line(key, folder)}\n"
        );
        if (!File.Exists(AuthorizedKeysFile) || File.ReadAllText(AuthorizedKeysFile) != lines)
            Write(AuthorizedKeysFile, lines);
    }

    /// <summary>
    /// Reserves some disk space in a file, because moving an upload out of a full drop needs a little space.
    /// </summary>
    public void ReserveDiskSpace()
    {
        // The bytes are random so that they take up space on a compressing file system too.
        if (!File.Exists(ReserveFile))
            Write(ReserveFile, RandomNumberGenerator.GetBytes(ReserveBytes));
    }

    /// <summary>Runs the work. After an I/O error, frees the reserved disk space and tries once more.</summary>
    public T RetryWithReservedSpace<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (IOException) when (File.Exists(ReserveFile))
        {
            File.Delete(ReserveFile);
            return work();
        }
    }

    public void WriteReceipt(string manager, string name, string text)
    {
        // The manager can write to this folder, and may have put a file or link in place of the receipts folder.
        var receipts = new FileInfo(Path.Combine(FolderOf(manager), Receipts));
        if (receipts.LinkTarget is not null)
            File.Delete(receipts.FullName);
        else if (receipts.Exists)
            File.Move(receipts.FullName, $"{receipts.FullName}-{Guid.NewGuid():N}");

        var path = Path.Combine(Directory.CreateDirectory(receipts.FullName).FullName, name);
        if (!Directory.Exists(path))
            Write(path, text);
    }

    public void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    /// <summary>
    /// Writes a temporary file and renames it, so that no reader sees a partial file and nothing is written through a
    /// symbolic link.
    /// </summary>
    public void Write(string path, byte[] content)
    {
        var temporaryPath = Path.Combine(EnsureFolder("drafts"), $"{Guid.NewGuid():N}");
        var file = File.Create(temporaryPath);
        try
        {
            using (file)
            {
                file.Write(content);
                file.Flush(flushToDisk: true);
            }
            File.Move(temporaryPath, path, overwrite: true);
        }
        catch
        {
            // Otherwise, on a full disk, every attempt would leave another temporary file behind.
            File.Delete(temporaryPath);
            throw;
        }
    }

    private string EnsureFolder(string folder) => Directory.CreateDirectory(Path.Combine(root, folder)).FullName;
}
