using Mpi.Cli.LocalServers;

namespace Mpi.ChaosTests;

/// <summary>A tmpfs of its own for PostgreSQL's folder, which can be filled without harming anything else.</summary>
internal sealed class DatabaseDisk(string folder)
{
    private const long UsualSize = 4L << 30;
    private const long BallastSize = 64 << 20;

    /// <summary>False if the run may not mount. The folder is then an ordinary one.</summary>
    public bool IsMounted { get; private set; }

    private string BallastFile => Path.Combine(folder, "ballast");

    public async Task TryMountAsync()
    {
        if (!OperatingSystem.IsLinux() || !Environment.IsPrivilegedProcess)
            return;

        Directory.CreateDirectory(folder);
        var mount = await Programs
            .Command("mount", "-t", "tmpfs", "-o", $"size={UsualSize},mode=700", "mpi-chaos", folder)
            .WithValidation(CliWrap.CommandResultValidation.None)
            .ExecuteAsync();
        IsMounted = mount.IsSuccess;

        // The log is kept beside the disk, so that it can be written while the disk is full, and outlasts it.
        if (IsMounted)
            File.CreateSymbolicLink(Path.Combine(folder, "postgres.log"), $"{folder}.log");
    }

    /// <summary>Takes all the free space. The disk is shrunk first, so that the ballast needs little memory.</summary>
    public async Task FillAsync()
    {
        var disk = new DriveInfo(folder);
        await ResizeAsync(disk.TotalSize - disk.TotalFreeSpace + BallastSize);

        using var ballast = new FileStream(BallastFile, FileMode.Append, FileAccess.Write, FileShare.None, 0);
        var block = new byte[1 << 16];
        try
        {
            while (true)
                ballast.Write(block);
        }
        catch (IOException)
        {
            // The disk is full.
        }
    }

    public Task FreeAsync()
    {
        File.Delete(BallastFile);
        return ResizeAsync(UsualSize);
    }

    public async Task UnmountAsync()
    {
        if (!IsMounted)
            return;

        // Lazily, because a child process of a crashed server may still have a file open.
        IsMounted = false;
        await Programs.Command("umount", "--lazy", folder).RunAsync("unmount the database's disk", default);
    }

    private Task<string> ResizeAsync(long size) =>
        Programs.Command("mount", "-o", $"remount,size={size}", folder).RunAsync("resize the database's disk", default);
}
