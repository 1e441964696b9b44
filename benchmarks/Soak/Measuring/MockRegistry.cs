using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace StreamCal.Soak.Measuring;

/// <summary>A schema registry on loopback that has one schema, with the id 1.</summary>
internal sealed class MockRegistry(WebApplication app) : IAsyncDisposable
{
    public string Url => app.Urls.Single();

    public static async Task<MockRegistry> StartAsync(string schema)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore();
        WebApplication app = builder.Build();
        app.MapGet("/schemas/ids/1", () => new { schema });
        await app.StartAsync();
        return new MockRegistry(app);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
