using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Mpi.Portal.Pages;

/// <summary>Shows an error as a page in the portal's layout.</summary>
/// <remarks>The page loads no data, so it still works when the database is unavailable.</remarks>
internal sealed class ErrorPage : IExceptionFilter
{
    public static IActionResult Of(int status, string detail) =>
        new ViewResult
        {
            ViewName = "/Pages/Shared/Error.cshtml",
            StatusCode = status,
            ViewData = new ViewDataDictionary<string>(new EmptyModelMetadataProvider(), new())
            {
                Model = PortalPage.RemoveCommandLineHints(detail),
            },
        };

    /// <summary>Writes the error page from middleware, where there is no MVC action to return it from.</summary>
    public static Task WriteAsync(HttpContext http, int status, string detail) =>
        Of(status, detail).ExecuteResultAsync(new ActionContext(http, new(), new()));

    public void OnException(ExceptionContext context)
    {
        if (Problems.FromException(context.Exception) is var (status, detail))
            context.Result = status == StatusCodes.Status403Forbidden ? new ForbidResult() : Of(status, detail);
    }
}
