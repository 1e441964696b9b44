using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using StreamCal.Functional.Tests.Harness;
using StreamCal.Functional.Tests.Pages;

namespace StreamCal.Functional.Tests.Deploy;

public sealed class MonitoringTests : IDisposable
{
    private const string MetricName = @"\b(streamcal_\w+?)(?:_bucket|_sum|_count)?\b";

    private static readonly string Alerts = Text(PrometheusProcess.AlertsFile);
    private static readonly string Runbook = Text("docs/runbook.md");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Every_alert_has_a_passing_case_and_a_runbook_entry()
    {
        string promtool = Tool.Require("promtool");
        string cases = Repository.PathOf("deploy/prometheus/alerts.test.yml");
        string config = Repository.PathOf("deploy/prometheus/prometheus.yml");
        string[] names = Captures(Alerts, @"- alert: (\w+)");

        Assert.Contains("SUCCESS", await new Child(promtool, ["test", "rules", cases]).SucceedAsync());
        Assert.Contains("SUCCESS", await new Child(promtool, ["check", "config", config]).SucceedAsync());
        Assert.NotEmpty(names);
        Assert.Equal(names, Captures(File.ReadAllText(cases), @"alertname: (\w+)\n"));
        Assert.Equal(names, Captures(Runbook, @"## (\w+)\n"));
    }

    [Fact]
    public void Alerts_go_by_codes_that_exist_and_the_runbook_lists_those_of_each()
    {
        string[] documented = Captures(Text("docs/findings.md"), "### `([a-z-]+)`");

        Assert.All(Alerts.Split("- alert: ")[1..], rule =>
        {
            string name = rule.Split('\n')[0];
            string[] raising = Codes(rule.Split("unless")[0]);
            string row = Runbook.Split('\n').Single(line => line.StartsWith($"| [{name}]", StringComparison.Ordinal));

            Assert.Empty(Codes(rule).Except(documented));
            Assert.Equal(raising, Captures(row, "`([a-z-]+)`"));
        });
    }

    [Fact]
    public async Task Followed_drift_raises_no_alert_but_bad_labels_do_and_every_panel_shows_its_own_namespace()
    {
        string promtool = Tool.Require("promtool");
        var churn = new ChurnModel();
        churn.Write(folder, "models/churn/v1");
        using WorkerProcess worker = await WorkerProcess.StartAsync(folder.PathOf("models"));
        await worker.ReadyAsync();

        // Compose gives no namespace, and Kubernetes does.
        using var prometheus = new PrometheusProcess(folder, ("", worker), ("production", worker));
        await prometheus.FindsAsync("""count(streamcal_window_events) == 2 unless on () ALERTS{model=""}""");
        await churn.PostEventsAsync(worker, "churn@v1", 1000);
        await prometheus.FindsAsync("""streamcal_status{status="ok"} == 1 and on () streamcal_window_events == 1000""");
        (string Id, bool HasLeft)[] truth = await churn.PostEventsAsync(worker, "churn@v1", 1000, shift: 0.4);
        await prometheus.FindsAsync("""count_over_time(streamcal_finding{code="drift"}[1m]) >= 2""");

        // A waiting model is pending as stale for as long as rules look back, which is far less than that alert waits.
        Assert.Empty(await prometheus.QueryAsync("""ALERTS{model!="",alertname!="StreamCalThresholdStale"}"""));

        await ChurnModel.PostLabelsAsync(worker, "churn@v1", truth.Take(300).Select(each => (each.Id, !each.HasLeft)));
        await prometheus.FindsAsync("""ALERTS{alertname="StreamCalLabelsDisagree",model="churn@v1",namespace="production"}""");

        foreach (JsonNode panel in JsonNode.Parse(Text("deploy/grafana/streamcal.json"))["panels"].AsArray())
        {
            string[] queries = [.. panel["targets"].AsArray().Select(target => (string)target["expr"])];

            // Of the status's queries, one answers at a time.
            foreach (string query in (string)panel["title"] == "Status" ? [string.Join(" or ", queries)] : queries)
            {
                Assert.DoesNotMatch(@"streamcal_\w+\b(?!\{namespace=""\$namespace"",job=""\$job"")", query);
                await prometheus.FindsAsync(Fill(query, "production"));
                await prometheus.FindsAsync(Fill(query, ""));
                Assert.Empty(await prometheus.QueryAsync(Fill(query, "staging")));
            }
        }

        string metrics = await worker.Http.GetStringAsync("/metrics", TestContext.Current.CancellationToken);
        string[] exposed = Captures(metrics, MetricName);
        Assert.Empty(await new Child(promtool, ["check", "metrics"], input: metrics).SucceedAsync());
        Assert.Empty(Captures(Alerts, MetricName).Except(exposed));
        Assert.Equal(exposed, Captures(Text("docs/metrics.md"), MetricName));
    }

    private static string Text(string file) => File.ReadAllText(Repository.PathOf(file));

    private static string[] Captures(string text, string pattern) =>
        [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).Distinct().Order()];

    private static string[] Codes(string rule) =>
        [.. Captures(rule, "code=~?\"([^\"]+)\"").SelectMany(codes => codes.Split('|')).Order()];

    private static string Fill(string query, string space) =>
        query.Replace("$namespace", space).Replace("$job", "streamcal").Replace("$model", "churn@v1").Replace("$__rate_interval", "5m");
}
