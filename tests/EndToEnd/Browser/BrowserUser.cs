using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Mpi.EndToEndTests.Browser;

/// <summary>
/// A user with a browser. Every page that they open is checked for scripts, anti-forgery tokens, width and
/// accessibility.
/// </summary>
internal sealed class BrowserUser(IPage page) : IAsyncDisposable
{
    public const int Phone = 375;
    public const int Desktop = 1280;

    private const string Password = "four quite unrelated words";
    private const float TimeoutMilliseconds = 120_000;

    private static readonly AxeRunOptions ViolationsOnly = new() { ResultTypes = [ResultType.Violations] };

    private readonly HashSet<string> inspected = [];

    public IPage Page => page;

    public static async Task<BrowserUser> OpenAnonymousAsync(Chromium chromium, TestPlatform platform, int width)
    {
        var page = await chromium.Browser.NewPageAsync(
            new()
            {
                BaseURL = platform.Url,
                ViewportSize = new() { Width = width, Height = 800 },
            }
        );
        page.SetDefaultTimeout(TimeoutMilliseconds);
        return new BrowserUser(page);
    }

    /// <summary>Follows the administrator's link, which signs them in.</summary>
    public static async Task<BrowserUser> SignUpAsync(
        Chromium chromium,
        TestPlatform platform,
        int width,
        params string[] nameAndRoles
    )
    {
        var visitor = await OpenAnonymousAsync(chromium, platform, width);
        await visitor.OpenAsync((string)(await platform.JsonAsync(["user", "add", .. nameAndRoles]))["link"]!);
        await visitor.FillAsync(("New password", Password), ("The same again", Password));
        await visitor.PressAsync("Set password");
        return visitor;
    }

    public async Task SignInAsync(string name, string password = Password)
    {
        await FillAsync(("Name", name), ("Password", password));
        await PressAsync("Sign in");
    }

    public async Task OpenAsync(string address)
    {
        await page.GotoAsync(address);
        await AssertPageIsValidAsync();
    }

    public Task FollowAsync(string link) =>
        ClickAndWaitAsync(page.GetByRole(AriaRole.Link, new() { Name = link }).First);

    public Task PressAsync(string button) =>
        ClickAndWaitAsync(page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }));

    /// <summary>Posts a decision's form, and confirms it on the page that previews its effect.</summary>
    public async Task PressAndConfirmAsync(string button, params string[] preview)
    {
        await PressAsync(button);
        await AssertSeesAsync(["Its effect", .. preview]);
        await PressAsync("Confirm");
    }

    /// <summary>Approves the draft that is open, with a note, and confirms it.</summary>
    public async Task ApproveAsync(params string[] confirmation)
    {
        await FillAsync(("Approval note", "Compared with last quarter"));
        await PressAsync("Approve and publish");
        await AssertSeesAsync(["That cannot be undone.", .. confirmation]);
        await PressAsync("Confirm and publish");
    }

    public async Task FillAsync(params (string Label, string Text)[] fields)
    {
        foreach (var (label, text) in fields)
            await page.GetByLabel(label).Filter(new() { Visible = true }).First.FillAsync(text);
    }

    public Task AttachAsync(string name, byte[] content) =>
        page.Locator("input[type=file]")
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = name,
                    MimeType = "text/csv",
                    Buffer = content,
                }
            );

    public async Task AssertSeesAsync(params string[] texts)
    {
        var shown = string.Join(
            ' ',
            (await page.InnerTextAsync("body")).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );
        Assert.All(texts, text =>
            Assert.True(shown.Contains(text, StringComparison.Ordinal), $"{page.Url} lacks \"{text}\": {shown}")
        );
    }

    public async Task AssertDoesNotSeeAsync(params string[] texts)
    {
        var source = await page.ContentAsync();
        Assert.All(texts, text => Assert.DoesNotContain(text, source));
    }

    public async ValueTask DisposeAsync() => await page.Context.DisposeAsync();

    /// <summary>
    /// Marks the current document, clicks, and waits for a new document that has loaded and will not refresh itself.
    /// </summary>
    private async Task ClickAndWaitAsync(ILocator control)
    {
        Assert.True(await control.CountAsync() > 0, $"{page.Url} lacks {control}: {await page.InnerTextAsync("body")}");
        await page.EvaluateAsync("window.left = true");
        await control.ClickAsync();
        await page.WaitForFunctionAsync(
            "() => !window.left && document.readyState === 'complete' && !document.querySelector('.pending')"
        );
        await AssertPageIsValidAsync();
    }

    private async Task AssertPageIsValidAsync()
    {
        // The portal has no script and no inline style at all, so any that is here came from a user's text.
        Assert.Equal(0, await page.Locator("script, style, [style]").CountAsync());
        Assert.Equal(
            0,
            await page.Locator("form[method=post]:not(:has([name=__RequestVerificationToken]))").CountAsync()
        );
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            $"{page.Url} is too wide."
        );

        // The Axe accessibility check is slow, so a page is checked again only if its kinds of element have changed.
        const string Kinds =
            "[...new Set([...document.querySelectorAll('*')].map(one => one.tagName + one.getAttribute('class')))].sort()";
        if (!inspected.Add(await page.EvaluateAsync<string>($"location.pathname + {Kinds}")))
            return;

        if (Environment.GetEnvironmentVariable("MPI_SCREENSHOTS") is { } folder)
        {
            var name = new Uri(page.Url).AbsolutePath.Replace('/', '-');
            await page.ScreenshotAsync(
                new() { Path = $"{folder}/{DateTime.UtcNow:HHmmssfff}{name}.png", FullPage = true }
            );
        }

        // The legacy call is used because the current one opens a tab for each page to gather results from frames, and
        // the portal has no frames.
#pragma warning disable CS0618
        var results = await page.Locator("html").RunAxeLegacy(ViolationsOnly);
#pragma warning restore CS0618
        Assert.Empty(
            from violation in results.Violations
            where violation.Impact is "serious" or "critical"
            select $"{page.Url}: {violation.Id} at {violation.Nodes[0].Html}"
        );
    }
}
