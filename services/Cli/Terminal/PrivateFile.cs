using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>Creates files that only their owner can read, for secrets and managers' confidential figures.</summary>
internal static class PrivateFile
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>
    /// Writes a new file under a temporary name and renames it when it is complete, so that an interrupted write never
    /// looks like a finished file.
    /// </summary>
    public static async Task WriteAsync(string path, Func<Stream, Task> write)
    {
        if (Path.Exists(path))
            throw new RefusedException($"{path} exists. Name another file.");

        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.ReadWrite };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = OwnerOnly;
        await using (var file = new FileStream($"{path}.part", options))
            await write(file);
        File.Move($"{path}.part", path);
    }
}
