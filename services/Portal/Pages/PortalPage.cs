using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.Extensions.DependencyInjection;

namespace Mpi.Portal.Pages;

/// <summary>A page loads what it shows before any handler runs, so a form that is refused comes back on the whole page.</summary>
internal abstract partial class PortalPage : PageModel
{
    public List<string> Refusals { get; } = [];

    /// <summary>What the form that led here has done.</summary>
    public string? Confirmation { get; protected set; }

    /// <summary>Only on pages that need a sign-in.</summary>
    public Caller Caller => field ??= Caller.From(User)!;

    protected CancellationToken Aborted => HttpContext.RequestAborted;

    /// <summary>Leaves out the sentences in which a service points to the command line for what a page already shows.</summary>
    public static string Plain(string refusal) => CommandLineHint().Replace(refusal, "");

    /// <summary>A value from the route, the form or the query. A blank one is null.</summary>
    public string? Given(string name)
    {
        var text =
            RouteData.Values[name] as string
            ?? (Request.HasFormContentType && !Request.OnlyReads() ? Request.Form[name].FirstOrDefault() : null)
            ?? Request.Query[name].FirstOrDefault();
        return string.IsNullOrWhiteSpace(text) ? null : text;
    }

    public T? Word<T>(string name)
        where T : struct, Enum => Given(name) is { } text ? Problems.Word<T>(text) : null;

    public T? Read<T>(string name)
        where T : struct, IWrittenAsText<T> => Problems.Parse<T>(Given(name)?.Trim());

    public long? Number(string name) => long.TryParse(Given(name), out var number) && number > 0 ? number : null;

    public override async Task OnPageHandlerExecutionAsync(
        PageHandlerExecutingContext context,
        PageHandlerExecutionDelegate next
    )
    {
        ViewData["Invented"] = await Service<ResultsCache>().HasInventedDataAsync(Aborted);
        if (await LoadAsync() is { } instead)
            context.Result = instead;
        else
            await next();
    }

    protected static IActionResult Missing(string detail) => ErrorPage.Of(StatusCodes.Status404NotFound, detail);

    /// <returns>What to answer in place of the page, if anything.</returns>
    protected virtual Task<IActionResult?> LoadAsync() => Task.FromResult<IActionResult?>(null);

    protected T Service<T>()
        where T : notnull => HttpContext.RequestServices.GetRequiredService<T>();

    protected IActionResult Refuse(params IEnumerable<string> reasons)
    {
        Refusals.AddRange(reasons.Select(Plain));
        Confirmation = null;
        return new PageResult { StatusCode = StatusCodes.Status422UnprocessableEntity };
    }

    [GeneratedRegex(@" (See `mpi (?!status)[^`]*`|Review `mpi[^.]*|Wait, or approve with --[^.]*|Add --draft[^.]*)\.")]
    private static partial Regex CommandLineHint();
}
