using System.Runtime.InteropServices;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>Creates files that only their owner can read, for secrets and managers' confidential figures.</summary>
internal static class PrivateFile
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>
    /// Writes a new file under a temporary name and renames it when it is complete, so that an interrupted write never
    /// looks like a finished file. If the write fails or is interrupted, the temporary file is deleted.
    /// </summary>
    public static async Task WriteAsync(string path, Func<Stream, Task> write)
    {
        if (Path.Exists(path))
            throw new RefusedException($"{path} exists. Name another file.");

        var partPath = $"{path}.part";
        var file = Create(partPath);

        // These signals end the process without running the finally block.
        using var onCtrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => File.Delete(partPath));
        using var onTermination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => File.Delete(partPath));
        using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => File.Delete(partPath));
        try
        {
            await using (file)
                await write(file);
            File.Move(partPath, path);
        }
        finally
        {
            File.Delete(partPath);
        }
    }

    /// <summary>
    /// Creates a file on the folder's disk and removes its name at once, so that it disappears when it is closed, even
    /// if the process is killed.
    /// </summary>
    public static FileStream CreateTemporary(string folder)
    {
        var path = Path.Combine(folder, Path.GetRandomFileName());
        var file = Create(path);
        File.Delete(path);
        return file;
    }

    private static FileStream Create(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.Create,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Read | FileShare.Delete,
        };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = OwnerOnly;
        return new FileStream(path, options);
    }
}
