using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Pages;

public sealed class ReportTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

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
        Assert.DoesNotContain("NaN", await browser.HtmlAsync());
        await browser.FitsAPhoneAsync();
        Assert.Empty(browser.Errors);
        Assert.Single(browser.Requests, url => !url.StartsWith("data:", StringComparison.Ordinal));
    }
}
