using System.Text;
using Mpi.Servers;

namespace Mpi.Ingestion;

/// <summary>The folder that ingestion shares with the SFTP server. A manager reaches only <c>managers/CODE</c>.</summary>
internal sealed class Drop(string root)
{
    public const string Receipts = "receipts";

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

    public string FolderOf(string manager) => Ensure(Path.Combine("managers", Uri.EscapeDataString(manager).Replace(".", "%2E")));

    public void Admit(IEnumerable<ManagerContact> contacts) => Write(AuthorizedKeysFile, string.Concat(
        from contact in contacts
        let folder = FolderOf(contact.Id)
        from key in contact.PublicKeys
        select $"{AuthorizedKeys.Line(key, folder)}\n"));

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
        using (var file = File.Create(draft))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }
        File.Move(draft, path, overwrite: true);
    }

    private string Ensure(string folder) => Directory.CreateDirectory(Path.Combine(root, folder)).FullName;
}
