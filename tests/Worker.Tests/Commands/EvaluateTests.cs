using System.Text.Json.Nodes;
using StreamCal.Contracts;
using StreamCal.Worker.Demo;

namespace StreamCal.Worker.Tests.Commands;

public class EvaluateTests
{
    [Fact]
    public async Task A_replay_judges_each_event_by_the_update_before_it()
    {
        string[] flags = [.. Run.Sample, "--json", "--window", "100", "--every", "100"];
        ThresholdUpdate[] updates = (await Run.Of(["calibrate", .. flags])).Updates;
        var sets = new Sample().Events.Skip(100)
            .Select((item, at) =>
                (Label: item.Label.Value, Set: new PredictionRule(updates[at / 100]).Predict(item.Probabilities.Span, item.Draw)))
            .ToArray();

        JsonNode result = JsonNode.Parse((await Run.Of(["evaluate", .. flags])).Output), adaptive = result["results"][0];

        Assert.Equal(["adaptive", "frozen", "naive", "supervised"], result["results"].AsArray().Select(each => (string)each["method"]));
        Assert.Equal(2900, (int)result["judged"]);
        Assert.Equal(sets.Average(each => each.Set.Contains(each.Label) ? 1.0 : 0), (double)adaptive["coverage"], 1e-12);
        Assert.Equal(sets.Average(each => each.Set.Length), (double)adaptive["meanSetSize"], 1e-12);
        Assert.Equal(sets.Average(each => each.Set.Length == 0 ? 1.0 : 0), (double)adaptive["emptyShare"], 1e-12);
        Assert.Equal(
            sets.Where(each => each.Label == 1)
                .Average(each => each.Set.Contains(1) ? 1.0 : 0), (double)adaptive["classCoverage"]["damp-grey-soil"], 1e-12);
        Assert.Equal(sets[^100..].Average(each => each.Set.Length), (double)adaptive["timeline"].AsArray()[^1]["meanSetSize"], 1e-5);
    }

    [Fact]
    public async Task Splits_are_seeded_and_give_split_conformal_its_exact_coverage()
    {
        string[] args =
            ["evaluate", .. Run.Sample, "--json", "--splits", "150", "--window", "19", "--window", "99", "--method", "supervised"];

        Run run = await Run.Of(args);

        JsonNode[] supervised = [.. JsonNode.Parse(run.Output)["results"].AsArray().Where(each => (string)each["method"] == "supervised")];
        Assert.Equal([19, 99], supervised.Select(each => (int)each["window"]));
        Assert.All(supervised, each => Assert.Equal(0.9, (double)each["coverage"]["mean"], 0.015));
        Assert.True((double)supervised[0]["gap"]["mean"] > 1.5 * (double)supervised[1]["gap"]["mean"]);
        Assert.Equal(run.Output, (await Run.Of(args)).Output);
        Assert.NotEqual(run.Output.Split("results")[1], (await Run.Of([.. args, "--seed", "1"])).Output.Split("results")[1]);
    }

    [Fact]
    public async Task Events_without_a_label_fill_the_window_and_are_not_judged()
    {
        using var folder = new TempFolder();
        string[] flags = ["--json", "--reservoir", Repository.SampleReservoir, "--window", "100", "--every", "100"];
        string some = folder.Write("some.csv", string.Join('\n', File.ReadLines(Repository.SampleEvents)
            .Select((line, at) => at is 0 or > 2900 ? line : line[..(line.LastIndexOf(',') + 1)])));

        JsonNode all = JsonNode.Parse((await Run.Of(["evaluate", "--events", Repository.SampleEvents, .. flags])).Output);
        JsonNode part = JsonNode.Parse((await Run.Of(["evaluate", "--events", some, .. flags])).Output);
        JsonNode splits = JsonNode.Parse((await Run.Of(["evaluate", "--events", some, "--splits", "2", .. flags])).Output);

        Assert.Equal((3000, 100, "too-few-labels"), ((int)part["events"], (int)part["judged"], (string)part["verdict"]["decision"]));
        Assert.Equal((double)all["results"][0]["timeline"].AsArray()[^1]["coverage"], (double)part["results"][0]["coverage"], 1e-5);
        Assert.Equal(50, (int)splits["tested"]);
    }

    [Fact]
    public async Task The_sample_gets_a_verdict_for_its_model_with_the_findings_of_the_service()
    {
        JsonNode result = JsonNode.Parse((await Run.Of(["evaluate", .. Run.Sample, "--json", "--window", "300"])).Output);

        Assert.Equal(("landsat", "use"), ((string)result["model"], (string)result["verdict"]["decision"]));
        Assert.InRange((double)result["findings"].AsArray().Single(each => (string)each["code"] == "drift")["share"], 0.4, 0.7);
    }

    [Fact]
    public async Task Rejected_rows_qualify_the_verdict()
    {
        using var folder = new TempFolder();
        IEnumerable<string> lines = File.ReadLines(Repository.SampleEvents).Take(600).Select((line, at) => at % 4 == 1 ? "oops" : line);
        string events = folder.Write("spoilt.csv", string.Join('\n', lines));

        Run run = await Run.Of("evaluate", "--reservoir", Repository.SampleReservoir, "--events", events);

        Assert.Contains("See to the finding events-discarded first: it made 100.0% of the updates degraded.", run.Output);
    }

    [Fact]
    public async Task A_segment_that_falls_short_is_named_and_its_own_threshold_mends_it()
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        string Row(int at)
        {
            bool isHard = at % 5 == 0;
            double told = 0.9 + (0.1 * random.NextDouble());
            bool isRight = random.NextDouble() < (isHard ? 0.65 : told);
            return $"{(isHard ? "large" : "small")},{random.NextDouble()},{told},{1 - told},{(isRight ? "a" : "b")}";
        }

        string Write(string name) =>
            folder.Write(name, string.Join('\n', ["plan,x,p_a,p_b,label", .. Enumerable.Range(0, 3000).Select(Row)]));
        string[] args = ["evaluate", "--reservoir", Write("r.csv"), "--events", Write("e.csv"), "--every", "500", "--segment-by", "plan"];

        Run shared = await Run.Of(args);
        JsonNode own = JsonNode.Parse((await Run.Of([.. args, "--per-segment", "--json"])).Output);

        Assert.Matches("The segment 'large' got only [67].*--per-segment", shared.Output);
        Assert.Equal(580, (int)own["segmentEvents"]["large"]);
        Assert.InRange((double)own["results"][0]["segmentCoverage"]["large"], 0.84, 0.96);
    }

    [Theory]
    [InlineData("--window 10 --window 20", "add --splits")]
    [InlineData("--splits 5 --window 2990", "Lower --window")]
    [InlineData("--label-column truth", "no column 'truth'")]
    [InlineData("--report no/such/folder/r.html", "cannot be written")]
    [InlineData("--method wasserstein --window 5000", "limit of 3000")]
    public async Task What_cannot_be_evaluated_is_refused(string flags, string message)
    {
        Run run = await Run.Of(["evaluate", .. Run.Sample, .. flags.Split(' ')]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Errors);
    }
}
