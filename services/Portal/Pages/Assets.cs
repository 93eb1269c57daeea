using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>The style sheet and the icon, which are embedded in the assembly.</summary>
internal static class Assets
{
    private static readonly byte[] Styles = Joined(".css");
    private static readonly byte[] Icon = Joined(".svg");

    /// <summary>The address changes with the content, so a browser can keep the sheet for good.</summary>
    public static string StylesAddress { get; } = $"/portal.css?v={BlobStore.HashOf(Styles)[..12]}";

    public static void MapAssets(this WebApplication app)
    {
        Map("/portal.css", Styles, "text/css; charset=utf-8");
        Map("/icon.svg", Icon, "image/svg+xml");

        void Map(string path, byte[] content, string type) =>
            app.MapGet(path, (HttpResponse response) =>
                {
                    response.Headers.CacheControl = "public, max-age=31536000";
                    return Results.Bytes(content, type);
                })
                .AllowAnonymous()
                .ExcludeFromDescription();
    }

    private static byte[] Joined(string extension)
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
