using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.Extensions.DependencyInjection;

namespace Mpi.Portal.Pages;

/// <summary>The base class of every page model.</summary>
/// <remarks>
/// <see cref="LoadAsync"/> runs before any handler, for GET and POST alike. A handler that rejects a form can therefore
/// show the complete page again with its errors.
/// </remarks>
internal abstract partial class PortalPage : PageModel
{
    public List<string> Errors { get; } = [];

    /// <summary>The success message for the form that was just posted.</summary>
    public string? Confirmation { get; protected set; }

    /// <summary>The signed-in user. Use it only on pages that require sign-in.</summary>
    public Caller Caller => field ??= Caller.From(User)!;

    protected CancellationToken RequestAborted => HttpContext.RequestAborted;

    /// <summary>
    /// Removes the sentences of a service's message that suggest a CLI command for something that the page offers.
    /// </summary>
    public static string RemoveCommandLineHints(string message) => CommandLineHint().Replace(message, "");

    /// <summary>A value from the route, the posted form or the query string, in that order. Null if blank.</summary>
    public string? RequestValue(string name)
    {
        var hasPostedForm = Request.HasFormContentType && !Request.IsReadOnly();
        var text =
            RouteData.Values[name] as string
            ?? (hasPostedForm ? Request.Form[name].FirstOrDefault() : null)
            ?? Request.Query[name].FirstOrDefault();
        return string.IsNullOrWhiteSpace(text) ? null : text;
    }

    /// <summary>A request value as an enum member, or null if it is absent. Throws if it is invalid.</summary>
    public T? RequestEnum<T>(string name)
        where T : struct, Enum => RequestValue(name) is { } text ? Problems.ParseEnum<T>(text) : null;

    /// <summary>A request value such as a month or a quarter, or null if absent. Throws if it is invalid.</summary>
    public T? ParseRequestValue<T>(string name)
        where T : struct, IWrittenAsText<T> => Problems.Parse<T>(RequestValue(name)?.Trim());

    /// <summary>A request value as a positive whole number, or null if it is anything else.</summary>
    public long? RequestNumber(string name) =>
        long.TryParse(RequestValue(name), out var number) && number > 0 ? number : null;

    public override async Task OnPageHandlerExecutionAsync(
        PageHandlerExecutingContext context,
        PageHandlerExecutionDelegate next
    )
    {
        ViewData["Invented"] = await GetService<ResultsCache>().HasInventedDataAsync(RequestAborted);
        if (await LoadAsync() is { } response)
            context.Result = response;
        else
            await next();
    }

    protected static IActionResult NotFoundPage(string detail) => ErrorPage.Of(StatusCodes.Status404NotFound, detail);

    /// <summary>Loads the data that the page shows.</summary>
    /// <returns>A response to send instead of the page, such as a redirect, or null to run the handler.</returns>
    protected virtual Task<IActionResult?> LoadAsync() => Task.FromResult<IActionResult?>(null);

    protected T GetService<T>()
        where T : notnull => HttpContext.RequestServices.GetRequiredService<T>();

    /// <summary>Shows the page again with error messages and status 422.</summary>
    protected IActionResult PageWithErrors(params IEnumerable<string> messages)
    {
        Errors.AddRange(messages.Select(RemoveCommandLineHints));
        Confirmation = null;
        return new PageResult { StatusCode = StatusCodes.Status422UnprocessableEntity };
    }

    [GeneratedRegex(@" (See `mpi (?!status)[^`]*`|Review `mpi[^.]*|Wait, or approve with --[^.]*|Add --draft[^.]*)\.")]
    private static partial Regex CommandLineHint();
}
