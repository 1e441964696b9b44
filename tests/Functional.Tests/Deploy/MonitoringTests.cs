using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Deploy;

public sealed partial class MonitoringTests : IDisposable
{
    private static readonly string Alerts = File.ReadAllText(Repository.PathOf("deploy/prometheus/alerts.yml"));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Every_alert_has_a_passing_case_and_a_runbook_entry()
    {
        string promtool = Tool.Require("promtool"), cases = Repository.PathOf("deploy/prometheus/alerts.test.yml");

        Assert.Contains("SUCCESS", await new Child(promtool, ["test", "rules", cases]).SucceedAsync());
        Assert.Contains("SUCCESS", await new Child(promtool, ["check", "config", Repository.PathOf("deploy/prometheus/prometheus.yml")])
            .SucceedAsync());
        Assert.NotEmpty(AlertName().Matches(Alerts));
        Assert.All(AlertName().Matches(Alerts).Select(alert => alert.Groups[1].Value), name =>
        {
            Assert.Contains($"alertname: {name}\n", File.ReadAllText(cases));
            Assert.Contains($"## {name}\n", File.ReadAllText(Repository.PathOf("docs/runbook.md")));
        });
    }

    [Fact]
    public async Task Prometheus_scrapes_the_demo_and_every_panel_has_data()
    {
        string promtool = Tool.Require("promtool");
        using WorkerProcess demo = await WorkerProcess.DemoAsync();
        using var prometheus = new Prometheus(folder, demo);
        JsonNode dashboard = JsonNode.Parse(File.ReadAllText(Repository.PathOf("deploy/grafana/streamcal.json")));
        string[] queries =
            [.. dashboard["panels"].AsArray().SelectMany(panel => panel["targets"].AsArray()).Select(target => (string)target["expr"])];

        Assert.NotEmpty(queries);
        foreach (string query in queries.Select(query => query.Replace("$model", "landsat").Replace("$__rate_interval", "1m")))
        {
            await Eventually.True(
                async () => await prometheus.QueryAsync(query) is [{ } first, ..] && (string)first["value"][1] != "NaN", query);
        }

        string metrics = await demo.Http.GetStringAsync("/metrics", TestContext.Current.CancellationToken);
        Assert.Empty(await new Child(promtool, ["check", "metrics"], input: metrics).SucceedAsync());
        string[] exposed = Names(metrics);
        Assert.Empty(Names(Alerts).Except(exposed));
        Assert.Equal(exposed, Names(File.ReadAllText(Repository.PathOf("docs/metrics.md"))));
    }

    [Fact]
    public async Task No_alert_is_even_pending_on_steady_traffic_and_drift_raises_one()
    {
        Landsat.AddModel(folder, "models/landsat");
        using WorkerProcess worker = await WorkerProcess.StartAsync(folder.PathOf("models"));
        async Task Post(int first)
        {
            await worker.Http.PostAsync("/v1/models/landsat/events",
                new StringContent(string.Join('\n', Enumerable.Range(first, 100).Select(at => Landsat.Event(at, "landsat")))));
            await Task.Delay(300);
        }

        await worker.ReadyAsync();
        await Post(0);
        await worker.UpdateAsync("landsat", _ => true);
        using var prometheus = new Prometheus(folder, worker);
        await Eventually.True(
            async () => await prometheus.QueryAsync("streamcal_ready") is [_] && await prometheus.QueryAsync("ALERTS") is []);
        for (int first = 100; first < 1000; first += 100)
        {
            await Post(first);
            Assert.Empty(await prometheus.QueryAsync("ALERTS"));
        }

        await Task.WhenAll(Enumerable.Range(20, 10).Select(block => Post(100 * block)));
        await Eventually.True(async () => await prometheus.QueryAsync("""ALERTS{alertname="StreamCalDrift",model="landsat"}""") is [_]);
    }

    private static string[] Names(string text) => [.. MetricName().Matches(text).Select(name => name.Groups[1].Value).Distinct().Order()];

    [GeneratedRegex(@"alert: (\w+)")]
    private static partial Regex AlertName();

    [GeneratedRegex(@"\b(streamcal_\w+?)(_bucket|_sum|_count)?\b")]
    private static partial Regex MetricName();

    private sealed class Prometheus : IDisposable
    {
        private readonly Child child;
        private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

        public Prometheus(TempFolder folder, WorkerProcess target)
        {
            string config = folder.Write("prometheus.yml", $$"""
                global: {scrape_interval: 250ms, evaluation_interval: 250ms}
                rule_files: ['{{Repository.PathOf("deploy/prometheus/alerts.yml")}}']
                scrape_configs: [{job_name: streamcal, static_configs: [{targets: ['{{target.Http.BaseAddress.Authority}}']}]}]
                """);
            using (var free = new TcpListener(System.Net.IPAddress.Loopback, 0))
            {
                free.Start();
                http.BaseAddress = new Uri($"http://{free.LocalEndpoint}");
            }

            child = new Child(
                Tool.Require("prometheus"), [$"--config.file={config}", $"--storage.tsdb.path={folder.PathOf("data")}",
                    $"--web.listen-address={http.BaseAddress.Authority}"]);
        }

        public async Task<JsonNode[]> QueryAsync(string query)
        {
            await child.PrintsAsync("ready to receive web requests");
            return [.. JsonNode.Parse(await http.GetStringAsync($"/api/v1/query?query={Uri.EscapeDataString(query)}"))["data"]["result"].AsArray()];
        }

        public void Dispose()
        {
            child.Dispose();
            http.Dispose();
        }
    }
}
