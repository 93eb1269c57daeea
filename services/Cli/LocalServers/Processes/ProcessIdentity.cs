using System.ComponentModel;
using System.Diagnostics;
using CliWrap;

namespace Mpi.Cli.LocalServers;

/// <summary>One particular process. Its id alone is not enough: after a crash or a reboot, the id may be a stranger's.</summary>
internal sealed record ProcessIdentity(int Id, string Birth)
{
    public bool IsAlive => Of(Id) == this;

    /// <returns>Null if no living process has this id.</returns>
    public static ProcessIdentity? Of(int id)
    {
        try
        {
            return (OperatingSystem.IsLinux() ? BirthOnLinux(id) : BirthElsewhere(id)) is { } birth
                ? new(id, birth)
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
        text.Split(' ') is [var id, var birth] && int.TryParse(id, out var number) ? new(number, birth) : null;

    public override string ToString() => $"{Id} {Birth}";

    public async Task SignalAsync(string signal)
    {
        // The process may end by itself at any moment, so a failure to signal it means nothing.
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

        return [.. Below(Id).Select(Of).OfType<ProcessIdentity>()];

        IEnumerable<int> Below(int parent) => children[parent].SelectMany(child => Below(child).Prepend(child));
    }

    /// <remarks>Process.StartTime moves on Linux whenever the clock is set. The boot's id and the ticks since then do not.</remarks>
    private static string? BirthOnLinux(int id)
    {
        // Fields are numbered as in proc(5). The second is the program's name, in brackets, and may hold spaces.
        var stat = File.ReadAllText($"/proc/{id}/stat");
        var fields = stat[(stat.LastIndexOf(')') + 2)..].Split(' ');
        var (state, threads, startTicks) = (Field(3), Field(20), Field(22));

        // An ended process stays listed until its parent collects it, which in a container may be never.
        var hasEnded = state is "Z" or "X" && threads is "0" or "1";
        return hasEnded ? null : $"{File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim()}/{startTicks}";

        string Field(int number) => fields[number - 3];
    }

    private static string BirthElsewhere(int id)
    {
        using var process = Process.GetProcessById(id);
        return $"{process.StartTime.ToUniversalTime():O}";
    }
}
