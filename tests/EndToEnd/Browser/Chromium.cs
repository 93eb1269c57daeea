using Microsoft.Playwright;

namespace Mpi.EndToEndTests.Browser;

/// <summary>The system's own Chromium, which scripts/install-servers installs. Playwright downloads nothing.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright? playwright;

    public IBrowser Browser { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .Append("/Applications/Chromium.app/Contents/MacOS/Chromium")
            .FirstOrDefault(File.Exists)
            ?? throw new FileNotFoundException("Chromium is missing. Run scripts/install-servers --tests.");
        playwright = await Playwright.CreateAsync();

        // No name resolves, so neither a page nor the browser itself can look beyond this machine.
        Browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = path,
                Args =
                [
                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                    "--no-proxy-server",
                    "--disable-gpu",
                ],
            }
        );
    }

    public async ValueTask DisposeAsync()
    {
        await (Browser?.DisposeAsync() ?? default);
        playwright?.Dispose();
    }
}
