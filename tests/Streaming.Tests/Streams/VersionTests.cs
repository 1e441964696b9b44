using System.Text;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Tests.Streams;

public sealed class VersionTests : IDisposable
{
    private const string Waits = """{"label-wait":"1h"}""";

    private readonly Pipeline pipeline = new();

    public void Dispose() => pipeline.Dispose();

    [Theory]
    [InlineData("m m@v2", "", "m")]
    [InlineData("m@v2", "", "m@v2")]
    [InlineData("m m@v2", "\"version\":\"v2\",", "m@v2")]
    [InlineData("m m@v2", "\"version\":2,", "m@v2")]
    [InlineData("m@1 m@2", "\"version\":2,", "m@2")]
    [InlineData("m@v1 m@v2", "\"model\":\"m@v1\",", "m@v1")]
    [InlineData("m m@v2", "\"version\":\"v1\",", "m")]
    public void An_event_goes_to_its_version_or_else_to_the_folder_itself_or_the_only_one(string folders, string fields, string found)
    {
        ModelStream stream = Open(folders);

        stream.Feed([0], _ => fields);

        Assert.Equal(found, Assert.Single(stream.Versions.All, version => version.Window.Count == 1).Model.Name);
    }

    [Theory]
    [InlineData("", null, "Name one in a 'version' field", 1)]
    [InlineData("\"version\":\"v3\",", null, "no version 'v3'", 0)]
    [InlineData("\"version\":\"v1\",", "m@v2", "was sent to 'v2'", 1)]
    public void An_event_of_no_known_version_is_rejected_and_spoils_only_versions_that_it_may_be_of(
        string fields, string? key, string cause, int tallied)
    {
        ModelStream stream = Open("m@v1 m@v2");

        stream.Take(Tiny.Arrival(Tiny.Event(0, fields), 0) with { Key = key is null ? null : Encoding.UTF8.GetBytes(key) });

        Assert.Contains(cause, Assert.Single(pipeline.Rejected).Reason);
        Assert.Equal(1, pipeline.Metric("events_total", "model=\"m\"", "rejected"));
        Assert.All(stream.Versions.All, version => Assert.Equal(tallied, version.Evidence().Discards.Rejected));
    }

    [Fact]
    public void A_kserve_request_follows_the_version_of_its_response()
    {
        ModelStream stream = Open("m@v1 m@v2");

        stream.Take(Tiny.Half("r", isRequest: true, 0));
        stream.Take(Tiny.Half("r", isRequest: false, 1,
            """{"model_version":"2","outputs":[{"name":"p","shape":[2,2],"datatype":"FP64","data":[0.5,0.5,0.1,0.9]}]}"""));

        Assert.Equal((0, 2), (stream.Version("m@v1").Window.Count, stream.Version("m@v2").Window.Count));
    }

    [Fact]
    public void Versions_survive_a_checkpoint_and_one_that_is_removed_leaves_no_series()
    {
        ModelStream stream = Open("m@v1 m@v2");
        stream.Feed(Enumerable.Range(0, 30), at => $"\"version\":{1 + (at % 3 / 2)},");
        Dictionary<string, Streaming.Checkpoints.ModelState> saved = Pipeline.Saved(stream);

        stream.Follow(Pipeline.Versions(stream.Version("m@v1").Model));
        Assert.Equal((20, 0), (pipeline.Metric("events_total", "m@v1"), pipeline.Metric("m@v2")));
        Assert.Equal(["m", "m@v1"], Pipeline.Saved(stream).Keys.Order());

        ModelStream restored = pipeline.Restore(saved, Tiny.Model(name: "m@v1"), Tiny.Model(name: "m@v2"));
        Assert.Equal([20, 10], restored.Versions.All.Select(version => version.Window.Count));
    }

    [Theory]
    [InlineData(200, 0, 20)]
    [InlineData(100, 0.0001, 20)]
    [InlineData(100, 0.05, 0)]
    [InlineData(200, 0.05, 0)]
    public void A_new_reservoir_keeps_the_window_only_if_it_is_the_same_models_whether_or_not_a_worker_was_running(
        int rows, double change, int kept)
    {
        ModelStream stream = pipeline.Open(ModelOf(rows: 100, change: 0));
        stream.Feed(Enumerable.Range(0, 20));

        ModelStream restarted = pipeline.Restore(Pipeline.Saved(stream), ModelOf(rows, change));
        stream.Follow(Pipeline.Versions(ModelOf(rows, change)));

        Assert.Equal((kept, kept), (stream.Only().Window.Count, restarted.Only().Window.Count));
        Assert.Equal(kept == 0, pipeline.Log.Lines.Any(line => line.Contains("another model's")));
    }

    [Fact]
    public void A_label_without_a_version_counts_once_whether_it_comes_before_its_event_after_it_or_twice()
    {
        ModelStream stream = Open("m@v1 m@v2", Waits);
        static string Label(string id) => $$"""{"id":"{{id}}","label":"a"}""";

        stream.Take(Tiny.Arrival(Label("early"), 0));
        stream.Feed([1], _ => "\"id\":\"early\",\"version\":2,");
        stream.Feed([2], _ => "\"id\":\"late\",\"version\":1,");
        stream = pipeline.Restore(Pipeline.Saved(stream), Tiny.Model(Waits, name: "m@v1"), Tiny.Model(Waits, name: "m@v2"));
        stream.Take(Tiny.Arrival(Label("late"), 3));
        stream.Take(Tiny.Arrival(Label("late"), 4));
        stream.Take(Tiny.Arrival(Label("early"), 5));

        Assert.All(stream.Versions.All, version => Assert.Equal(1, version.Evidence().Labels.MeasuredAt(0.1).Labels));
        Assert.Equal(2, pipeline.Metric("labels_total", "repeated"));
    }

    [Theory]
    [InlineData("{}", "a", "Set 'label-wait'")]
    [InlineData(Waits, "c", "'c' is not a class")]
    public void A_label_that_cannot_be_used_is_rejected_and_is_no_discarded_event(string settings, string label, string cause)
    {
        ModelStream stream = Open("m", settings);

        stream.Take(Tiny.Arrival($$"""{"id":"e","label":"{{label}}"}""", 0));

        Assert.Contains(cause, Assert.Single(pipeline.Rejected).Reason);
        Assert.Equal((1, 0), (pipeline.Metric("labels_total", "rejected"), stream.Only().Evidence().Discards.Rejected));
    }

    private static Model ModelOf(int rows, double change)
    {
        string text = "x,y,p_b,label\n" + string.Concat(
            Enumerable.Range(0, rows).Select(at => $"{at},{at % 7},{0.2 + (at % 50 / 100.0) + change},{"ab"[at % 2]}\n"));
        using var file = new InputFile("reservoir.csv", new MemoryStream(Encoding.UTF8.GetBytes(text)));
        return Model.Read("m", file, new());
    }

    private ModelStream Open(string folders, string settings = "{}")
    {
        ModelStream stream = pipeline.Open([.. folders.Split(' ').Select(name => Tiny.Model(settings, name: name))]);
        foreach (VersionState version in stream.Versions.All)
        {
            version.InForce = new Models.Solving.WindowSolver(version.Model).Start(TimeProvider.System);
        }

        return stream;
    }
}
