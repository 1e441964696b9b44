using System.Collections.Concurrent;
using PuppeteerSharp;

namespace StreamCal.Functional.Tests.Pages;

/// <summary>One page in Chromium, with every error that it logs and every address that it asks for.</summary>
internal sealed class Browser(IBrowser chromium, IPage page) : IAsyncDisposable
{
    public const string Markup = "<img src=x onerror=alert(1)></script>";

    public IPage Page { get; } = page;

    public ConcurrentQueue<string> Errors { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    public static async Task<Browser> OpenAsync(string url)
    {
        IBrowser chromium = await Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = Tool.Require("chromium", "google-chrome"),
            Args = ["--disable-gpu", "--disable-quic", "--disable-component-update", .. Environment.IsPrivilegedProcess
                ? ["--no-sandbox"]
                : Array.Empty<string>()],
            DefaultViewport = new() { Width = 1200, Height = 800 },
            Timeout = 120_000,
        });
        var browser = new Browser(chromium, await chromium.NewPageAsync());
        browser.Page.PageError += (_, error) => browser.Errors.Enqueue(error.Message);
        browser.Page.Console += (_, line) => browser.Errors.Enqueue(line.Message.Text);
        browser.Page.Request += (_, request) => browser.Requests.Enqueue(request.Request.Url);
        await browser.Page.GoToAsync(url);
        return browser;
    }

    public Task<string> TextAsync() => Page.EvaluateExpressionAsync<string>("document.body.innerText");

    public Task<string> HtmlAsync() => Page.EvaluateExpressionAsync<string>("document.querySelector('main').innerHTML");

    public Task<string[]> TextsAsync(string selector) =>
        Page.EvaluateFunctionAsync<string[]>("css => [...document.querySelectorAll(css)].map(each => each.textContent)", selector);

    public async Task ShowsAsync(string text)
    {
        try
        {
            await Eventually.True(async () => (await TextAsync()).Contains(text));
        }
        catch (TimeoutException)
        {
            Assert.Fail($"The page does not show '{text}':\n{await TextAsync()}\n{string.Join('\n', Errors)}");
        }
    }

    public Task<int> CountAsync(string selector) =>
        Page.EvaluateFunctionAsync<int>("selector => document.querySelectorAll(selector).length", selector);

    public async Task FitsAPhoneAsync()
    {
        await Page.SetViewportAsync(new() { Width = 360, Height = 700 });
        await Eventually.True(() => Page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= 360"));
    }

    public ValueTask DisposeAsync() => chromium.DisposeAsync();
}
