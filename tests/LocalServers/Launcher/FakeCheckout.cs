using CliWrap;
using CliWrap.Buffered;

namespace Mpi.LocalServers.Tests.Launcher;

/// <summary>
/// A copy of the real scripts, with stand-ins for the SDK, the linter and the installer that record their calls.
/// </summary>
internal sealed class FakeCheckout : IDisposable
{
    private const string Dotnet = """
        case $1 in
          --list-sdks) cat "$root/sdks" ;;
          build | publish)
            echo "$1 $2" >>"$root/calls"; echo "compiler output"; sh "$root/on-build" || exit
            [ "$1" = build ] || { mkdir -p "$4"; touch "$4/mpi.dll"; } ;;
          tool) ;;
          csharpier) sh "$root/on-format" ;;
          test) sh "$3" ;;
          *) shift; printf '%s\n' "${PWD##*/}" "$MASSTRANSIT_USAGE_TELEMETRY" "$@"; exit 7 ;;
        esac
        """;

    private readonly TempFolder temp = new();

    public FakeCheckout()
    {
        foreach (var script in (string[])["mpi", ".ci/run", "scripts/build.sh", "scripts/test"])
            File.Copy(Repository.PathOf(script), Prepare(script));

        WriteProgram("bin/dotnet", Dotnet);
        WriteProgram("bin/shellcheck", "");
        WriteProgram("bin/promtool", "");
        WriteProgram("scripts/install-servers", """echo install "$@" >>"$root/calls" """);
        WriteProgram("scripts/test-compose-versions", """sh "$root/on-compose-versions" """);
        Write("on-compose-versions", "echo '10 passed, 0 failed'");
        Write("sdks", "9.0.300 [/sdk]\n10.0.100 [/sdk]\n");
        foreach (
            var empty in (string[])["calls", "on-build", "on-format", "services/Cli/Program.cs", "else where/file"]
        )
            Write(empty, "");
    }

    public string[] Calls => File.ReadAllLines(PathOf("calls"));

    public string PathOf(string name) => temp.PlainPathOf($"a checkout/{name}");

    public void Write(string name, string content) => File.WriteAllText(Prepare(name), content);

    /// <summary>
    /// Moves every file into the past, so that the next change is later however coarse the file system's clock is.
    /// </summary>
    public void BackdateFiles()
    {
        var past = DateTime.UtcNow.AddHours(-1);
        foreach (var entry in new DirectoryInfo(PathOf("")).GetFileSystemInfos("*", SearchOption.AllDirectories))
            entry.LastWriteTimeUtc = past;
    }

    public Task<BufferedCommandResult> RunAsync(string script, params string[] arguments) =>
        CliWrap
            .Cli.Wrap("bash")
            .WithArguments([PathOf(script), .. arguments])
            .WithWorkingDirectory(PathOf("else where"))
            .WithEnvironmentVariables(environment =>
                environment.Set("PATH", $"{PathOf("bin")}:/usr/bin:/bin").Set("MASSTRANSIT_USAGE_TELEMETRY", null)
            )
            .WithValidation(CommandResultValidation.None)
            .ExecuteBufferedAsync(TestTimeout.Token);

    public void Dispose() => temp.Dispose();

    private void WriteProgram(string name, string body)
    {
        Write(name, $"#!/bin/sh\nroot='{PathOf("")}'\n{body}\n");
        File.SetUnixFileMode(PathOf(name), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
    }

    private string Prepare(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        return PathOf(name);
    }
}
