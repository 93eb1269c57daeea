using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Mpi.Portal.Pages;

/// <summary>Shows a failure as a page in the portal's frame. That page reads nothing, so it works without the database.</summary>
internal sealed class ErrorPage : IExceptionFilter
{
    public static IActionResult Of(int status, string detail) =>
        new ViewResult
        {
            ViewName = "/Pages/Shared/Trouble.cshtml",
            StatusCode = status,
            ViewData = new ViewDataDictionary<string>(new EmptyModelMetadataProvider(), new())
            {
                Model = PortalPage.Plain(detail),
            },
        };

    public static Task TellAsync(HttpContext http, int status, string detail) =>
        Of(status, detail).ExecuteResultAsync(new ActionContext(http, new(), new()));

    public void OnException(ExceptionContext context)
    {
        if (Problems.For(context.Exception) is var (status, detail))
            context.Result = status == StatusCodes.Status403Forbidden ? new ForbidResult() : Of(status, detail);
    }
}
