using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>Serves the style sheet and the icon, which are embedded in the assembly.</summary>
internal static class Assets
{
    private static readonly byte[] Styles = ConcatenateResources(".css");
    private static readonly byte[] Icon = ConcatenateResources(".svg");

    /// <summary>The URL includes a hash of the content, so browsers can cache the style sheet indefinitely.</summary>
    public static string StyleSheetUrl { get; } = $"/portal.css?v={BlobStore.HashOf(Styles)[..12]}";

    public static void MapAssets(this WebApplication app)
    {
        Map("/portal.css", Styles, "text/css; charset=utf-8");
        Map("/icon.svg", Icon, "image/svg+xml");

        void Map(string path, byte[] content, string contentType) =>
            app.MapGet(path, (HttpResponse response) =>
                {
                    response.Headers.CacheControl = "public, max-age=31536000";
                    return Results.Bytes(content, contentType);
                })
                .AllowAnonymous()
                .ExcludeFromDescription();
    }

    /// <summary>Joins the embedded wwwroot files that have the extension, in name order.</summary>
    private static byte[] ConcatenateResources(string extension)
    {
        var assembly = typeof(Assets).Assembly;
        using var joined = new MemoryStream();
        foreach (var name in assembly.GetManifestResourceNames().Order(StringComparer.Ordinal))
        {
            if (!name.StartsWith("wwwroot/", StringComparison.Ordinal) || Path.GetExtension(name) != extension)
                continue;
            using var part = assembly.GetManifestResourceStream(name)!;
            part.CopyTo(joined);
        }

        return joined.ToArray();
    }
}
