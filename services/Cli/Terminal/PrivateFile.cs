using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>A new file that only its owner can read, because it holds secrets or managers' own figures.</summary>
internal static class PrivateFile
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>It is renamed when whole, so that an interruption leaves nothing that looks finished.</summary>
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
