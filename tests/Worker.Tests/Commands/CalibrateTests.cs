using StreamCal.Contracts;

namespace StreamCal.Worker.Tests.Commands;

public sealed class CalibrateTests : IDisposable
{
    private static readonly string[] EventLines = File.ReadAllLines(Repository.SampleEvents);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "3000")]
    [InlineData("--window 1000 --every 700", "1000 1700 2400")]
    [InlineData("--window 2500", "2500 2750 3000")]
    [InlineData("--window 5000", "3000")]
    public async Task It_solves_when_the_window_fills_and_after_each_further_step(string flags, string sequences)
    {
        Run run = await Run.Of(["calibrate", "--json", .. Run.Sample, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(sequences, string.Join(' ', run.Updates.Select(update => update.Sequence)));
        Assert.Empty(run.Errors);
    }

    [Fact]
    public async Task The_table_shows_each_level_and_names_the_drift()
    {
        Run run = await Run.Of(["calibrate", .. Run.Sample, "--window", "1000", "--every", "2000", "--alpha", "0.1", "--alpha", "0.05"]);

        Assert.Matches(@"1000 +1000  ok +0\.05 +0\.9\d+", run.Output);
        Assert.Matches(@"3000 +1000  drifted +0\.1 ", run.Output);
        Assert.Matches(@"Moved most.*band1", run.Output);
        Assert.Matches(@"Estimated coverage by class.*\s+0\.\d+  damp-grey-soil", run.Output);
        Assert.Contains("! drift: ", run.Output);
    }

    [Fact]
    public async Task A_reservoir_without_probabilities_needs_a_loss_and_gets_the_kernel_method()
    {
        string bare = folder.Write("bare.csv", string.Join('\n', File.ReadLines(Repository.SampleReservoir)
            .Select(line => line.Split(',')).Select(cells => string.Join(',', [.. cells[..^7], cells[^1]]))));
        string[] args = ["calibrate", "--json", "--reservoir", bare, "--events", Events(EventLines[1..301])];

        Run refused = await Run.Of(args), run = await Run.Of([.. args, "--loss", "0.4"]);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("--loss", refused.Errors);
        Assert.Equal(("kernel", CoverageBasis.LossBudget), (run.Updates[0].Method, run.Updates[0].Levels[0].Coverage.Basis));
    }

    [Fact]
    public async Task Bad_rows_and_repeats_are_reported_and_change_nothing_else()
    {
        string[] good = EventLines[1..201];

        Run clean = await Calibrate(Events(good)), dirty = await Calibrate(Events([.. good[..50], "oops", good[3], .. good[50..]]));

        Assert.Equal(clean.Updates[0].Levels[0].Threshold, dirty.Updates[0].Levels[0].Threshold);
        Assert.Contains("line 52: The header has 44 cells and the row has 1", dirty.Errors);
        Assert.Contains("repeat an id in their window, and count once: 1", dirty.Errors);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Many_rejected_rows_or_reused_ids_give_the_finding_that_the_service_gives(bool areRejected)
    {
        string firstId = EventLines[1].Split(',')[0];
        IEnumerable<string> spoilt = EventLines[301..401].Select(line => areRejected ? "oops" : firstId + line[line.IndexOf(',')..]);

        ThresholdUpdate update = (await Calibrate(Events([.. EventLines[1..301], .. spoilt]))).Updates[0];

        Assert.Equal((UpdateStatus.Degraded, "events-discarded"), (update.Status, update.Findings[0].Code));
    }

    [Fact]
    public async Task Missing_features_are_counted_and_one_that_is_often_missing_is_named()
    {
        string[] gaps = [.. EventLines[1..101].Select(line => string.Join(',', line.Split(',').Select((cell, at) => at == 2 ? "" : cell)))];

        Run few = await Calibrate(Events([.. gaps[..3], .. EventLines[4..101]])), all = await Calibrate(Events(gaps));

        Assert.Contains("means stand in: 3.", few.Errors);
        Assert.Empty(few.Updates[0].Warnings);
        Assert.Contains("missing 'pixel1_band2'", all.Updates[0].Warnings[^1]);
    }

    [Fact]
    public async Task Five_events_at_one_percent_give_no_threshold_and_say_what_is_needed()
    {
        ThresholdUpdate update = (await Calibrate(Events(EventLines[1..6]), "--alpha", "0.01")).Updates[0];

        Assert.Null(update.Levels[0].Threshold);
        Assert.Contains(update.Warnings, warning => warning.Contains("needs 99 events"));
    }

    [Fact]
    public async Task A_file_past_the_kernel_limit_is_refused_before_it_is_read_to_the_end()
    {
        string many = Events([.. Enumerable.Range(0, 10_001).Select(at => $"{at}{EventLines[1]}"), "never read"]);

        Run run = await Calibrate(many, "--method", "kernel");

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Matches(@"^error: .*more than 10,000 events.*adaptive\.\s*$", run.Errors);
    }

    [Fact]
    public async Task Max_age_keeps_only_the_events_near_the_newest()
    {
        string timed = folder.Write(
            "timed.csv", string.Join('\n', [$"time,{EventLines[0]}", .. EventLines[1..301].Select((line, at) => $"{at},{line}")]));

        Assert.Equal(121, (await Calibrate(timed, "--max-age", "2m")).Updates[0].Window.Size);
        Assert.Contains("which 'max-age' needs", (await Calibrate(Repository.SampleEvents, "--max-age", "2m")).Errors);
    }

    [Fact]
    public async Task A_doubt_about_the_reservoir_is_shown()
    {
        string file = folder.Write("timed.csv", "Time,x,p_a,p_b,label\n" + string.Concat(Enumerable.Repeat("36,1,1,0,a\n7,2,0,1,b\n", 30)));

        Run run = await Run.Of("calibrate", "--reservoir", file, "--events", file);

        Assert.Contains("timed.csv: The column 'Time' holds '36', and is left out", run.Errors);
    }

    [Fact]
    public async Task Flags_override_a_settings_file()
    {
        string settings = folder.Write("model.json", """{"score":"lac","alpha":0.2}""");

        ThresholdUpdate update = (await Calibrate(Events(EventLines[1..100]), "--settings", settings, "--alpha", "0.3")).Updates[0];

        Assert.Equal(("lac", 0.3), (update.Score, update.Levels[0].Alpha));
    }

    [Theory]
    [InlineData("--windw 5", "Did you mean '--window'?")]
    [InlineData("--alpha 90", "For 90% coverage, use 0.1")]
    [InlineData("--alpha", "--alpha")]
    [InlineData("--method kernel --window 50000", "limit of 10000")]
    [InlineData("--class-share sand=0..1 --method kernel", "'sand', which is no class")]
    [InlineData("--settings nowhere.json", "nowhere.json: The file cannot be read")]
    public async Task A_bad_flag_gives_a_message_and_exit_code_2(string flags, string message)
    {
        Run run = await Run.Of(["calibrate", .. Run.Sample, .. flags.Split(' ')]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Errors);
        Assert.DoesNotContain("   at ", run.Errors);
    }

    [Fact]
    public async Task Markup_in_a_name_stays_text()
    {
        string file =
            folder.Write("odd.csv", "x,p_[red]a,p_b\e[2J,label\n" + string.Concat(Enumerable.Repeat("1,1,0,[red]a\n2,0,1,b\e[2J\n", 30)));

        Run run = await Run.Of("calibrate", "--reservoir", file, "--events", file, "--per-class");

        Assert.Contains("[red]a", run.Output);
        Assert.DoesNotContain('\e', run.Output);
    }

    private static Task<Run> Calibrate(string events, params string[] flags) =>
        Run.Of(["calibrate", "--json", "--reservoir", Repository.SampleReservoir, "--events", events, .. flags]);

    private string Events(string[] lines) => folder.Write($"{Guid.NewGuid()}.csv", string.Join('\n', [EventLines[0], .. lines]));
}
