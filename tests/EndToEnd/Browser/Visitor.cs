using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Mpi.EndToEndTests.Browser;

/// <summary>Someone with a browser. Every page that they reach is checked for what all pages must be.</summary>
internal sealed class Visitor(IPage page) : IAsyncDisposable
{
    public const int Phone = 375;
    public const int Desktop = 1280;

    private const string Password = "four quite unrelated words";
    private const float Patience = 120_000;

    private static readonly AxeRunOptions FaultsOnly = new() { ResultTypes = [ResultType.Violations] };

    private readonly HashSet<string> inspected = [];

    public IPage Page => page;

    public static async Task<Visitor> ArriveAsync(Chromium chromium, Platform platform, int width)
    {
        var page = await chromium.Browser.NewPageAsync(
            new()
            {
                BaseURL = platform.Url,
                ViewportSize = new() { Width = width, Height = 800 },
            }
        );
        page.SetDefaultTimeout(Patience);
        return new Visitor(page);
    }

    /// <summary>Follows the administrator's link, which signs them in.</summary>
    public static async Task<Visitor> JoinAsync(
        Chromium chromium,
        Platform platform,
        int width,
        params string[] nameAndRoles
    )
    {
        var visitor = await ArriveAsync(chromium, platform, width);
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
        await InspectAsync();
    }

    public Task FollowAsync(string link) => GoByAsync(page.GetByRole(AriaRole.Link, new() { Name = link }).First);

    public Task PressAsync(string button) =>
        GoByAsync(page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }));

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

    public async Task SeesAsync(params string[] texts)
    {
        var shown = string.Join(
            ' ',
            (await page.InnerTextAsync("body")).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );
        Assert.All(texts, text =>
            Assert.True(shown.Contains(text, StringComparison.Ordinal), $"{page.Url} lacks \"{text}\": {shown}")
        );
    }

    public async Task DoesNotSeeAsync(params string[] texts)
    {
        var source = await page.ContentAsync();
        Assert.All(texts, text => Assert.DoesNotContain(text, source));
    }

    public async ValueTask DisposeAsync() => await page.Context.DisposeAsync();

    /// <summary>Marks the present document, and waits for another that has loaded and will not reload itself.</summary>
    private async Task GoByAsync(ILocator control)
    {
        Assert.True(await control.CountAsync() > 0, $"{page.Url} lacks {control}: {await page.InnerTextAsync("body")}");
        await page.EvaluateAsync("window.left = true");
        await control.ClickAsync();
        await page.WaitForFunctionAsync(
            "() => !window.left && document.readyState === 'complete' && !document.querySelector('.pending')"
        );
        await InspectAsync();
    }

    private async Task InspectAsync()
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

        // Axe is slow, so it sees a page again only if the page holds a kind of element that it did not before.
        const string Kinds =
            "[...new Set([...document.querySelectorAll('*')].map(one => one.tagName + one.getAttribute('class')))].sort()";
        if (!inspected.Add(await page.EvaluateAsync<string>($"location.pathname + {Kinds}")))
            return;

        // The current call opens a tab for each page, to gather results from frames, of which the portal has none.
#pragma warning disable CS0618
        var results = await page.Locator("html").RunAxeLegacy(FaultsOnly);
#pragma warning restore CS0618
        Assert.Empty(
            from fault in results.Violations
            where fault.Impact is "serious" or "critical"
            select $"{page.Url}: {fault.Id} at {fault.Nodes[0].Html}"
        );
    }
}
