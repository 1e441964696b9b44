using System.Text;
using Microsoft.Extensions.Time.Testing;
using StreamCal.Contracts;
using StreamCal.Formats.Events;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Models.Findings;
using StreamCal.Models.Loading;
using StreamCal.Models.Solving;
using StreamCal.Models.Windows;

namespace StreamCal.Models.Tests.Solving;

public sealed class WindowSolverTests
{
    private static readonly StreamEvidence Rejections = new(new DiscardSnapshot(Accepted: 100, Rejected: 100, IdReused: 0, []));

    private readonly Random random = new(4);
    private readonly FakeTimeProvider clock = new();

    [Fact]
    public void A_model_starts_with_the_frozen_thresholds()
    {
        Model model = ModelOf(Table(1000), """{"alpha":[0.1,0.2]}""");

        ThresholdUpdate start = ThresholdUpdate.FromJson(new WindowSolver(model).Start(clock).ToJson());

        Assert.Equal(("m", 0, UpdateStatus.Ok, "adaptive"), (start.Model, start.Window.Size, start.Status, start.Method));
        Assert.Equal(model.NewCalibrator().Freeze().Levels.Select(level => level.Threshold), start.Levels.Select(level => level.Threshold));
        Assert.All(start.Levels, level => Assert.InRange(1 - level.Alpha, level.Coverage.Lower, level.Coverage.Upper));
    }

    [Fact]
    public void Without_probabilities_there_is_no_start_and_a_restatement_holds_every_label()
    {
        var solver = new WindowSolver(ModelOf("x,label\n" + string.Concat(Enumerable.Repeat("1,a\n2,b\n", 60)), """{"loss":1}"""));

        ThresholdUpdate update = ThresholdUpdate.FromJson(solver.Restate(null, Rejections, clock).ToJson());

        Assert.Null(solver.Start(clock));
        Assert.Equal(["events-discarded"], Codes(update));
        Assert.Equal([0, 1], new PredictionRule(update).Predict([1, 0], draw: 0.5));
    }

    [Fact]
    public void A_restatement_keeps_the_thresholds_and_the_windows_findings_and_renews_the_streams()
    {
        Model model = ModelOf(Table(1000));
        var solver = new WindowSolver(model);
        ThresholdUpdate solved = Solve(model, Table(500, age: () => 30 + random.Next(40)), Rejections);
        clock.Advance(TimeSpan.FromMinutes(1));

        ThresholdUpdate failed = solver.Restate(solved, StreamEvidence.None with { Failure = "Out of memory." }, clock);
        ThresholdUpdate mended = solver.Restate(failed, StreamEvidence.None, clock);

        Assert.Equal(["events-discarded", "drift"], Codes(solved));
        Assert.Equal(["solve-failed", "drift"], Codes(failed));
        Assert.Equal(["drift"], Codes(mended));
        Assert.Equal((UpdateStatus.Degraded, UpdateStatus.Drifted), (failed.Status, mended.Status));
        Assert.EndsWith("Out of memory.", failed.Warnings[0]);
        Assert.Equal((solved.Levels[0].Threshold, clock.GetUtcNow()), (mended.Levels[0].Threshold, mended.Time));
    }

    [Fact]
    public void An_update_without_codes_keeps_its_status_when_restated()
    {
        var released = ThresholdUpdate.FromJson(File.ReadAllBytes(Repository.PathOf("tests/data/formats/update-v1.json")));
        var solver = new WindowSolver(ModelOf(Table(200)));

        ThresholdUpdate restated = solver.Restate(solver.Restate(released, Rejections, clock), StreamEvidence.None, clock);

        Assert.Equal(["legacy-warning"], Codes(restated));
        Assert.Equal((UpdateStatus.Drifted, released.Warnings[0]), (restated.Status, restated.Warnings[0]));
        Assert.Empty(solver.Restate(released with { Status = UpdateStatus.Ok, Warnings = [] }, StreamEvidence.None, clock).Findings);
    }

    [Theory]
    [InlineData(0, 0.6, true)]
    [InlineData(0.5, 1, true)]
    [InlineData(0, 0.1, false)]
    [InlineData(0.6, 0.6, false)]
    public void A_feature_is_missing_only_beside_the_reservoirs_own_gaps(double usual, double share, bool expected)
    {
        string WithGaps(int rows, double gaps) => Table(rows, age: () => random.NextDouble() < gaps ? null : random.Next(20, 60));

        ThresholdUpdate update = Solve(ModelOf(WithGaps(1000, usual)), WithGaps(500, share));

        Assert.Equal(expected, update.Findings.Any(each => each.Code == "feature-missing" && each.Message.Contains("missing 'age' (")));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.4, true)]
    [InlineData(0.05, false)]
    public void Many_new_categories_are_named(double share, bool expected)
    {
        string events = Table(500, city: () => (random.NextDouble() < share ? "C-" : "city") + random.Next(8));

        ThresholdUpdate update = Solve(ModelOf(Table(1000)), events);

        Assert.Equal(expected, update.Findings.Any(each => each.Code == "feature-unseen" && each.Message.Contains("in 'city' (")));
    }

    [Fact]
    public void The_long_tail_of_a_text_feature_is_not_unseen()
    {
        string City() => random.Next(5) < 2 ? $"village{random.Next(100_000)}" : $"city{random.Next(8)}";

        Assert.Empty(Solve(ModelOf(Table(1000, city: City)), Table(500, city: City)).Findings);
    }

    private static string[] Codes(ThresholdUpdate update) => [.. update.Findings.Select(finding => finding.Code)];

    private static InputFile FileOf(string text) => new("table.csv", new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static Model ModelOf(string reservoir, string settings = "{}")
    {
        using InputFile file = FileOf(reservoir);
        return Model.Read("m", file, ModelJson.Parse(settings, new()));
    }

    /// <summary>Rows of an honest model, whose probability is its first feature.</summary>
    private string Table(int rows, Func<int?> age = null, Func<string> city = null)
    {
        age ??= () => random.Next(20, 60);
        city ??= () => $"city{random.Next(8)}";
        var text = new StringBuilder("risk,age,city,p_a,p_b,label\n");
        for (int row = 0; row < rows; row++)
        {
            double risk = Math.Round(random.NextDouble(), 4);
            string label = random.NextDouble() < risk ? "b" : "a";
            text.Append(FormattableString.Invariant($"{risk},{age()},{city()},{1 - risk:F4},{risk},{label}\n"));
        }

        return text.ToString();
    }

    private ThresholdUpdate Solve(Model model, string events, StreamEvidence evidence = null)
    {
        using InputFile file = FileOf(events);
        var rows = new EventRows(new EventFile(file, new(), warn: _ => { }), model.Schema, needsLabels: false);
        WindowEntry[] window = [.. rows.Read(Assert.Fail).Select(item => new WindowEntry(item, default))];
        return new WindowSolver(model).Solve(window, evidence ?? StreamEvidence.None, 1, clock, TestContext.Current.CancellationToken);
    }
}
