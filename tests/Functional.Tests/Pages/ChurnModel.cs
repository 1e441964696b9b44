using System.Text.Json.Nodes;
using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Pages;

/// <summary>A made-up model with segments and late labels, whose probabilities are the true ones. A class and a plan are markup.</summary>
internal sealed class ChurnModel
{
    public const string Plan = "<b>gold</b>";

    private readonly Random random = new(7);
    private int sent;

    public void Write(TempFolder folder, string name)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 1500)
            .Select(_ => Draw(shift: 0))
            .Select(row => $"{row.Usage},{row.Plan},{1 - row.Risk},{row.Risk},{LabelOf(row.HasLeft)}\n");
        folder.Write($"{name}/model.json", """{"segment-by": "plan", "label-wait": "1h"}""");
        folder.Write($"{name}/reservoir.csv", $"usage,plan,p_{LabelOf(false)},p_{LabelOf(true)},label\n{string.Concat(rows)}");
    }

    /// <summary>Posts events, and gives their ids and true labels.</summary>
    public async Task<(string Id, bool HasLeft)[]> PostEventsAsync(WorkerProcess worker, string name, int count, double shift = 0)
    {
        (string Id, Customer Row)[] events = [.. Enumerable.Range(sent, count).Select(at => ($"e{at}", Draw(shift)))];
        sent += count;
        await PostAsync(worker, $"{name}/events", events.Select(each => new JsonObject
        {
            ["id"] = each.Id,
            ["features"] = new JsonObject { ["usage"] = each.Row.Usage, ["plan"] = each.Row.Plan },
            ["probabilities"] = new JsonArray(1 - each.Row.Risk, each.Row.Risk),
        }));
        return [.. events.Select(each => (each.Id, each.Row.HasLeft))];
    }

    public static Task PostLabelsAsync(WorkerProcess worker, string name, IEnumerable<(string Id, bool HasLeft)> labels) =>
        PostAsync(worker, $"{name}/labels", labels.Select(each => new JsonObject { ["id"] = each.Id, ["label"] = LabelOf(each.HasLeft) }));

    private static async Task PostAsync(WorkerProcess worker, string route, IEnumerable<JsonObject> messages)
    {
        using var body = new StringContent(string.Join('\n', messages.Select(message => message.ToJsonString())));
        using HttpResponseMessage answer = await worker.Http.PostAsync($"/v1/models/{route}", body);
        Assert.True(answer.IsSuccessStatusCode, await answer.Content.ReadAsStringAsync());
    }

    private static string LabelOf(bool hasLeft) => hasLeft ? Browser.Markup : "stayed";

    private Customer Draw(double shift)
    {
        double usage = (2 * (random.NextDouble() + random.NextDouble() - 1)) + shift;
        double risk = 1 / (1 + Math.Exp(3 * usage));
        return new(usage, random.Next(3) == 0 ? Plan : "basic", risk, random.NextDouble() < risk);
    }

    private sealed record Customer(double Usage, string Plan, double Risk, bool HasLeft);
}
