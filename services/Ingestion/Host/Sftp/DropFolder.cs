using System.Security.Cryptography;
using System.Text;

namespace Mpi.Ingestion.Host;

/// <summary>The folder that ingestion shares with the SFTP server. A manager reaches only <c>managers/CODE</c>.</summary>
internal sealed class DropFolder(string root)
{
    public const string Receipts = "receipts";

    private const int ReserveBytes = 256 * 1024;

    public string AuthorizedKeysFile => Path.Combine(root, "authorized_keys");

    /// <summary>Files on their way from a manager's folder into the journal.</summary>
    public string Holding => Ensure("holding");

    /// <summary>Files too large to be stored. They are refused, and kept here for the operator.</summary>
    public string Oversize => Ensure("oversize");

    /// <summary>Letters, when no mail server is configured.</summary>
    public string Outbox => Ensure("outbox");

    public IEnumerable<(string Manager, DirectoryInfo Folder)> Folders =>
        from folder in new DirectoryInfo(Ensure("managers")).EnumerateDirectories()
        where folder.LinkTarget is null
        select (Uri.UnescapeDataString(folder.Name), folder);

    private string Reserve => Path.Combine(root, "reserve");

    public string FolderOf(string manager) =>
        Ensure(Path.Combine("managers", Uri.EscapeDataString(manager).Replace(".", "%2E")));

    public void Admit(IEnumerable<ManagerContact> contacts)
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

    /// <summary>Sets room aside, because taking a file out of a full drop needs a little.</summary>
    public void KeepReserve()
    {
        // Random, so that a file system that compresses sets it aside too.
        if (!File.Exists(Reserve))
            Write(Reserve, RandomNumberGenerator.GetBytes(ReserveBytes));
    }

    /// <summary>Does the work, and if that fails, gives it the reserve and does it again.</summary>
    public T WithReserve<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (IOException) when (File.Exists(Reserve))
        {
            File.Delete(Reserve);
            return work();
        }
    }

    public void LeaveReceipt(string manager, string name, string text)
    {
        // The manager owns the folder, and may have put something else where the receipts go.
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

    /// <summary>Written elsewhere and renamed, so that no reader sees half of it and no link is written through.</summary>
    public void Write(string path, byte[] content)
    {
        var draft = Path.Combine(Ensure("drafts"), $"{Guid.NewGuid():N}");
        var file = File.Create(draft);
        try
        {
            using (file)
            {
                file.Write(content);
                file.Flush(flushToDisk: true);
            }
            File.Move(draft, path, overwrite: true);
        }
        catch
        {
            // On a full disk, every attempt would leave another.
            File.Delete(draft);
            throw;
        }
    }

    private string Ensure(string folder) => Directory.CreateDirectory(Path.Combine(root, folder)).FullName;
}
