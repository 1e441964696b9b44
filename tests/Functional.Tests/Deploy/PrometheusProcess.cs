using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Deploy;

/// <summary>A real Prometheus with the project's alerts. It scrapes each worker under a namespace, which may be empty.</summary>
internal sealed class PrometheusProcess : IDisposable
{
    public const string AlertsFile = "deploy/helm/files/alerts.yml";

    private readonly Child child;
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

    public PrometheusProcess(TempFolder folder, params (string Namespace, WorkerProcess Worker)[] targets)
    {
        IEnumerable<string> groups = targets.Select(each =>
            $$"""{labels: {namespace: '{{each.Namespace}}'}, targets: ['{{each.Worker.Http.BaseAddress.Authority}}']}""");
        string config = folder.Write("prometheus.yml", $$"""
            global: {scrape_interval: 1s, evaluation_interval: 250ms}
            rule_files: ['{{Repository.PathOf(AlertsFile)}}']
            scrape_configs: [{job_name: streamcal, static_configs: [{{string.Join(", ", groups)}}]}]
            """);
        using (var free = new TcpListener(IPAddress.Loopback, 0))
        {
            free.Start();
            http.BaseAddress = new Uri($"http://{free.LocalEndpoint}");
        }

        string address = http.BaseAddress.Authority;
        child = new Child(
            Tool.Require("prometheus"),
            [$"--config.file={config}", $"--storage.tsdb.path={folder.PathOf("data")}", $"--web.listen-address={address}"]);
    }

    public async Task<JsonNode[]> QueryAsync(string query)
    {
        await child.PrintsAsync("ready to receive web requests");
        string answer = await http.GetStringAsync($"/api/v1/query?query={Uri.EscapeDataString(query)}");
        return [.. JsonNode.Parse(answer)["data"]["result"].AsArray()];
    }

    public Task FindsAsync(string query) =>
        Eventually.True(async () => await QueryAsync(query) is [{ } first, ..] && (string)first["value"][1] != "NaN", query);

    public void Dispose()
    {
        child.Dispose();
        http.Dispose();
    }
}
