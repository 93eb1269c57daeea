using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Mpi.EndToEndTests;

/// <summary>A web server on loopback, to play a webhook's receiver or an identity provider.</summary>
internal sealed class StubHttpServer(WebApplication app) : IAsyncDisposable
{
    public string Url => app.Urls.Single();

    public static async Task<StubHttpServer> StartAsync(RequestDelegate answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var app = builder.Build();
        app.Run(answer);
        await app.StartAsync();
        return new StubHttpServer(app);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
