using System.ComponentModel;
using System.Diagnostics;
using CliWrap;

namespace Mpi.Cli.LocalServers;

/// <summary>
/// Identifies a process by its id and its start time. The id alone is not enough, because after a crash or a reboot it
/// may belong to an unrelated process.
/// </summary>
internal sealed record ProcessIdentity(int Id, string StartStamp)
{
    public bool IsAlive => Of(Id) == this;

    /// <returns>Null if no living process has this id.</returns>
    public static ProcessIdentity? Of(int id)
    {
        try
        {
            return (OperatingSystem.IsLinux() ? StartStampOnLinux(id) : StartStampElsewhere(id)) is { } startStamp
                ? new(id, startStamp)
                : null;
        }
        catch (Exception e)
            when (e
                    is IOException
                        or UnauthorizedAccessException
                        or ArgumentException
                        or InvalidOperationException
                        or Win32Exception
            )
        {
            return null;
        }
    }

    public static ProcessIdentity? Parse(string text) =>
        text.Split(' ') is [var id, var startStamp] && int.TryParse(id, out var number)
            ? new(number, startStamp)
            : null;

    public override string ToString() => $"{Id} {StartStamp}";

    public async Task SignalAsync(string signal)
    {
        // The process may exit by itself at any moment, so a failure to signal it is ignored.
        if (IsAlive)
            await Programs
                .Command("sh", "-c", $"kill -s {signal} {Id}")
                .WithValidation(CommandResultValidation.None)
                .ExecuteAsync();
    }

    public async Task<IReadOnlyList<ProcessIdentity>> DescendantsAsync()
    {
        var table = await Programs
            .Command("ps", "-A", "-o", "ppid=", "-o", "pid=")
            .RunAsync("list processes", CancellationToken.None);
        var children = table
            .Split('\n')
            .Select(row => row.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .ToLookup(row => int.Parse(row[0]), row => int.Parse(row[1]));

        return [.. DescendantsOf(Id).Select(Of).OfType<ProcessIdentity>()];

        IEnumerable<int> DescendantsOf(int parent) =>
            children[parent].SelectMany(child => DescendantsOf(child).Prepend(child));
    }

    /// <remarks>
    /// On Linux, Process.StartTime changes whenever the system clock is set. The boot id and the ticks since boot do
    /// not.
    /// </remarks>
    private static string? StartStampOnLinux(int id)
    {
        // Fields are numbered as in proc(5). The second is the program's name, in brackets, and may hold spaces.
        var stat = File.ReadAllText($"/proc/{id}/stat");
        var fields = stat[(stat.LastIndexOf(')') + 2)..].Split(' ');
        var (state, threads, startTicks) = (Field(3), Field(20), Field(22));

        // An exited process stays listed as a zombie until its parent reaps it, which in a container may never happen.
        var hasEnded = state is "Z" or "X" && threads is "0" or "1";
        return hasEnded ? null : $"{File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim()}/{startTicks}";

        string Field(int number) => fields[number - 3];
    }

    private static string StartStampElsewhere(int id)
    {
        using var process = Process.GetProcessById(id);
        return $"{process.StartTime.ToUniversalTime():O}";
    }
}
