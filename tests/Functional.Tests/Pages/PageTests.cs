using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Pages;

public sealed class PageTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_dashboard_follows_a_model_from_nothing_to_drift_and_says_when_the_worker_is_gone()
    {
        using WorkerProcess worker = await WorkerProcess.StartAsync(folder.Root);
        await using Browser browser = await Browser.OpenAsync(worker.Http.BaseAddress.ToString());
        Task Post(IEnumerable<string> events) =>
            worker.Http.PostAsync("/v1/models/landsat/events", new StringContent(string.Join('\n', events)));
        await browser.ShowsAsync("Add a model");

        folder.Write("landsat/reservoir.csv", File.ReadAllText(Repository.SampleReservoir).Replace("red-soil", Browser.Markup));
        await browser.ShowsAsync("Not yet: landsat is waiting");
        await Post(Enumerable.Range(0, 1000).Select(at => Landsat.Event(at, "landsat")));
        await browser.ShowsAsync("The sets can be trusted");
        await Post(Enumerable.Repeat("{}", 20));
        await browser.ShowsAsync("with care: landsat is ok, with warnings");
        await browser.ShowsAsync("The last 20 events were all rejected");
        await Post([.. Enumerable.Range(2000, 1000).Select(at => Landsat.Event(at, "landsat")), """{"probabilities":{"<b>":1}}"""]);
        await browser.ShowsAsync("landsat has drifted");
        await browser.ShowsAsync("'<b>' is not a class");

        await Task.WhenAll(new[] { Browser.Markup, "band1", "1000 of 1000" }.Select(browser.ShowsAsync));
        Assert.Equal((3, 0), (await browser.CountAsync(".chart svg"), await browser.CountAsync("img, b")));
        await browser.FitsAPhoneAsync();
        Assert.Empty(browser.Errors);
        Assert.All(browser.Requests.ToArray(), url => Assert.Matches($"^(data:|{worker.Http.BaseAddress})", url));
        worker.Child.Kill();
        await browser.ShowsAsync("the worker does not answer");
    }

    [Theory]
    [InlineData(2, "--window 200", 4)]
    [InlineData(40, "--window 200 --alpha 0.1 --alpha 0.2", 6)]
    [InlineData(2, "--splits 3 --window 20 --window 200", 2)]
    public async Task A_report_draws_its_charts_from_one_file(int classes, string flags, int charts)
    {
        var random = new Random(classes);
        string[] names = [Browser.Markup, .. Enumerable.Range(1, classes - 1).Select(label => $"class {label}")];
        string Row()
        {
            int label = random.Next(classes);
            double x = label + random.NextDouble() + random.NextDouble() - 1;
            double[] weights = [.. Enumerable.Range(0, classes).Select(each => Math.Exp(-3 * (x - each) * (x - each)))];
            return $"{x},{string.Join(',', weights.Select(weight => weight / weights.Sum()))},{names[label]}\n";
        }

        string Rows(string file) => folder.Write(file,
            $"x,{string.Join(',', names.Select(name => $"p_{name}"))},label\n{string.Concat(Enumerable.Range(0, 800).Select(_ => Row()))}");
        string report = folder.PathOf("report.html");
        await Child.StreamCal(["evaluate", "--reservoir", Rows("a.csv"), "--events", Rows("b.csv"), "--report", report,
            .. flags.Split(' ')]).SucceedAsync();

        await using Browser browser = await Browser.OpenAsync(new Uri(report).AbsoluteUri);

        Assert.Equal((charts, 0), (await browser.CountAsync(".chart svg"), await browser.CountAsync("img")));
        Assert.Equal(!flags.Contains("splits"), (await browser.TextAsync()).Contains(Browser.Markup));
        Assert.DoesNotContain("NaN", await browser.Page.EvaluateExpressionAsync<string>("document.querySelector('main').innerHTML"));
        await browser.FitsAPhoneAsync();
        Assert.Empty(browser.Errors);
        Assert.Single(browser.Requests, url => !url.StartsWith("data:", StringComparison.Ordinal));
    }
}
