using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using StreamCal.Contracts;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>A real worker, seen through its routes.</summary>
internal sealed class WorkerProcess(Child child, string url, string brokers) : IDisposable
{
    public Child Child { get; } = child;

    public string Brokers { get; } = brokers;

    public HttpClient Http { get; } =
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(url.Replace("0.0.0.0", "127.0.0.1")) };

    public static async Task<WorkerProcess> StartAsync(
        string models, string[] flags = null, Dictionary<string, string> environment = null, string program = null)
    {
        flags ??= [];
        string[] anyPort = flags.Contains("--urls") ? [] : ["--urls", "http://127.0.0.1:0"];
        var child = Child.StreamCal(["serve", "--models", models, .. flags, .. anyPort], environment, program: program);
        try
        {
            return new(child, await child.PrintsAsync("\"Urls\":\"([^\"]+)\""), await child.PrintsAsync("\"Brokers\":\"([^\"]+)\""));
        }
        catch (TimeoutException)
        {
            child.Dispose();
            throw;
        }
    }

    public static async Task<WorkerProcess> DemoAsync()
    {
        var child = Child.StreamCal(["demo", "--urls", "http://127.0.0.1:0"]);
        return new(child, await child.PrintsAsync(@"Dashboard +(\S+)"), await child.PrintsAsync(@"Broker +(\S+)"));
    }

    public async Task<bool> IsReadyAsync() => (await Http.GetAsync("/readyz")).IsSuccessStatusCode;

    public Task ReadyAsync() => Eventually.True(IsReadyAsync);

    public async Task<JsonNode> StatusAsync() => JsonNode.Parse(await Http.GetStringAsync("/v1/status"));

    public async Task<string[]> OwnedAsync() =>
        [.. (await StatusAsync())["models"].AsArray().Where(model => (bool)model["owned"]).Select(model => (string)model["name"])];

    public async Task<ThresholdUpdate> UpdateAsync(string model) =>
        await Http.GetAsync($"/v1/models/{model}") is { StatusCode: HttpStatusCode.OK } answer
        ? ThresholdUpdate.FromJson(await answer.Content.ReadAsByteArrayAsync())
        : null;

    public async Task<ThresholdUpdate> UpdateAsync(string model, Func<ThresholdUpdate, bool> wanted)
    {
        ThresholdUpdate update = null;
        async Task<bool> IsThere()
        {
            update = await UpdateAsync(model);
            return update is not null && wanted(update);
        }

        await Eventually.True(IsThere, $"The wanted update of {model} is there.");
        return update;
    }

    /// <summary>The sum of the series whose lines hold all of these fragments.</summary>
    public async Task<double> MetricAsync(params string[] fragments) => (await Http.GetStringAsync("/metrics")).Split('\n')
        .Where(line => !line.StartsWith('#') && fragments.All(line.Contains))
        .Sum(line => double.Parse(line[line.LastIndexOf(' ')..], CultureInfo.InvariantCulture));

    public async Task<int> TerminateAsync()
    {
        await Child.SignalAsync("TERM");
        return await Child.ExitCodeAsync();
    }

    public void Dispose()
    {
        Child.Dispose();
        Http.Dispose();
    }
}
