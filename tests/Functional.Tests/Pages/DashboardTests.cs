using System.Text.Json.Nodes;
using StreamCal.Functional.Tests.Harness;
using static StreamCal.Functional.Tests.Pages.ScriptedWorker;

namespace StreamCal.Functional.Tests.Pages;

public sealed class DashboardTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task It_follows_a_real_model_from_nothing_to_trouble_and_says_when_the_worker_is_gone()
    {
        var churn = new ChurnModel();
        using WorkerProcess worker = await WorkerProcess.StartAsync(folder.Root);
        await using Browser browser = await Browser.OpenAsync(worker.Http.BaseAddress.ToString());
        await browser.ShowsAsync("Add a model");

        churn.Write(folder, "churn/v1");
        await browser.ShowsAsync("churn@v1 is on its starting threshold");
        await browser.ShowsAsync("rests on the reservoir alone");

        await churn.PostEventsAsync(worker, "churn@v1", 1000);
        await browser.ShowsAsync("rests on the last 1,000 events.");
        await browser.ShowsAsync("churn@v1 shows no problem");
        Assert.DoesNotContain("Measured coverage", await browser.TextAsync());

        (string Id, bool HasLeft)[] truth = await churn.PostEventsAsync(worker, "churn@v1", 1000, shift: 0.4);
        await browser.ShowsAsync("churn@v1 is following drift");

        await ChurnModel.PostLabelsAsync(worker, "churn@v1", truth.Take(300).Select(each => (each.Id, !each.HasLeft)));
        await worker.Http.PostAsync(
            "/v1/models/churn@v1/events",
            new StringContent("""{"features":{},"probabilities":{"<b>":1}}"""),
            TestContext.Current.CancellationToken);
        await browser.ShowsAsync("churn@v1 has coverage at risk");
        string[] expected = ["labels-disagree", "on 300 labels", "newest event", "'<b>' is not a class", Browser.Markup, ChurnModel.Plan];
        await Task.WhenAll(expected.Select(browser.ShowsAsync));

        Assert.Equal((3, 0), (await browser.CountAsync(".chart svg"), await browser.CountAsync("img, b")));
        Assert.DoesNotMatch("NaN|undefined|null", await browser.HtmlAsync());
        await browser.FitsAPhoneAsync();
        Assert.Empty(browser.Errors);
        Assert.All(browser.Requests, url => Assert.Matches($"^(data:|{worker.Http.BaseAddress})", url));
        worker.Child.Kill();
        await browser.ShowsAsync("the worker does not answer");
    }

    [Fact]
    public async Task Of_200_models_the_gravest_come_first_with_their_versions_and_none_with_a_finding_is_green()
    {
        JsonObject unready = Model("unready", "waiting");
        unready["levels"] = null;
        await using ScriptedWorker worker = await StartAsync(
        [
            .. Enumerable.Range(0, 190).Select(at => Model($"fine{at}", "ok")),
            Model("churn@v1", "stale"),
            Model("churn@v2", "degraded", "labels-disagree:degraded"),
            Model("churn@v3", "waiting"),
            Model("followed", "drifted", "drift:drifted"),
            Model("lost", "drifted", "coverage-at-risk:drifted", "drift:drifted"),
            Model("quiet@v1", "stale"),
            Model("rare", "drifted", "drift:drifted", "class-undercovered"),
            Model("solver", "failing", "solve-failed:degraded"),
            Model("surprise", "ok", "code-of-a-later-release"),
            unready,
        ]);
        await using Browser browser = await Browser.OpenAsync(worker.Url);

        await browser.ShowsAsync("190 models show no problem");

        string[] names = await browser.TextsAsync(".model h2");
        string[] verdicts = [.. names.Zip(await browser.TextsAsync(".badge"), (name, badge) => $"{name}: {badge}")];
        Assert.Equal(
        [
            "solver: Cannot calibrate", "churn@v2: Coverage at risk", "churn@v3: Starting threshold", "churn@v1: Standing by",
            "lost: Coverage at risk", "quiet@v1: No recent events", "rare: Needs a look", "surprise: Needs a look",
            "unready: No threshold yet", "followed: Following drift", "fine0: No problem seen",
        ], verdicts[..11]);
        Assert.Equal(["churn"], await browser.TextsAsync("#models > .card > h2"));
        Assert.Equal(["class-undercovered", "drift"], await browser.TextsAsync("[data-name=rare] code"));
        Assert.Contains("estimate in doubt", Assert.Single(await browser.TextsAsync("[data-name=lost] .glance")));
        Assert.Equal((200, 190, 0), (names.Length, await browser.CountAsync(".badge.good"), await browser.CountAsync("img")));
        Assert.DoesNotContain(browser.Requests, url => url.Contains("/v1/models/"));
        await browser.FitsAPhoneAsync();

        await browser.Page.ClickAsync("[data-name=rare] button");
        await browser.ShowsAsync("the 8 lowest of 10 classes");
        Assert.Equal("class9", (await browser.TextsAsync(".groups td"))[0]);
        Assert.Equal(["40%"], await browser.TextsAsync(".groups td.warn"));

        await browser.Page.TypeAsync("#filter", "drift");
        await Eventually.True(async () => await browser.TextsAsync(".model h2") is ["lost", "rare", "followed"]);
        Assert.Empty(browser.Errors);
    }

    [Fact]
    public async Task A_linked_model_shows_its_day_and_follows_a_rebuilt_deployment_and_its_own_removal()
    {
        await using ScriptedWorker worker = await StartAsync(Model("churn@v1", "ok"), Model("churn@v10", "ok"), Model("fraud", "ok"));
        await using Browser browser = await Browser.OpenAsync($"{worker.Url}/?model=churn@v1");

        await browser.ShowsAsync("new reservoir");

        await Task.WhenAll(new[] { "newest event 3 hours ago", "Estimated coverage", "measured coverage" }.Select(browser.ShowsAsync));
        Assert.Equal((3, 1), (await browser.CountAsync(".chart .mark"), await browser.CountAsync(".chart .line.s1")));
        Assert.DoesNotMatch("NaN|undefined|null|held-out|novel|9,?000", await browser.TextAsync());
        Assert.DoesNotContain("NaN", await browser.HtmlAsync());

        await browser.Page.SelectAsync(".open select", "3600000");
        Assert.Equal((3, 0), (await browser.CountAsync(".chart svg"), await browser.CountAsync(".chart .mark")));

        JsonObject rebuilt = Model("churn@v1", "ok");
        rebuilt["sequence"] = 100;
        rebuilt["levels"][0]["threshold"] = 0.8125;
        worker.Models = [rebuilt];
        await browser.ShowsAsync("0.8125");
        Assert.Equal(["churn@v1"], await browser.TextsAsync("#models h2"));

        worker.Models = [Model("fraud", "ok")];
        await browser.ShowsAsync("No model has such a name");
        Assert.Equal(0, await browser.CountAsync(".model"));
        Assert.Empty(browser.Errors);
    }
}
