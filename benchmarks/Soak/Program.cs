using System.CommandLine;
using StreamCal.Soak.Measuring;
using StreamCal.Soak.Soaking;
using StreamCal.Soak.Upgrading;

const string ReleaseHelp = "The streamcal.dll of a release";

var root = new RootCommand("Runs real workers against an embedded broker on loopback")
{
    Soak(), Upgrade(), Record(), Ingest(), Latency(), Scale(),
};
return await root.Parse(args).InvokeAsync();

static Command Soak()
{
    Option<int> seed = Count("--seed", "Picks the traffic and the faults", usual: 1, max: int.MaxValue);
    Option<int> faults = Count("--faults", "How many faults to cause", usual: 24, SoakRun.MaxFaults);
    var command = new Command("soak", "Cause faults under traffic, and account for every message") { seed, faults };
    command.SetAction((parsed, interrupt) => SoakRun.RunAsync(parsed.GetValue(seed), parsed.GetValue(faults), interrupt));
    return command;
}

static Command Upgrade()
{
    Argument<FileInfo> release = new Argument<FileInfo>("release") { Description = ReleaseHelp }.AcceptExistingOnly();
    var command = new Command("upgrade", "Roll a live group from a release to this build, and back") { release };
    command.SetAction((parsed, interrupt) => UpgradeRun.RunAsync(parsed.GetValue(release).FullName, interrupt));
    return command;
}

static Command Record()
{
    Argument<FileInfo> release = new Argument<FileInfo>("release") { Description = ReleaseHelp }.AcceptExistingOnly();
    var folder = new Argument<string>("folder") { Description = "A new folder under tests/data/upgrade" };
    var command = new Command("record", "Keep what a release stores and publishes, as a fixture") { release, folder };
    command.SetAction(parsed => Recorder.RunAsync(parsed.GetValue(release).FullName, parsed.GetValue(folder)));
    return command;
}

static Command Ingest()
{
    Option<int> models = Count("--models", "How many models share the events", usual: 50, max: 1_000);
    Option<int> events = Count("--events", "The size of the backlog", usual: 1_000_000, max: 2_000_000);
    var method = new Option<string>("--method") { Description = "The models' method", DefaultValueFactory = _ => "adaptive" };
    var byName = new Option<bool>("--by-name") { Description = "Write features and probabilities by name, and not as arrays" };
    Option<FileInfo> release = new Option<FileInfo>("--release") { Description = $"{ReleaseHelp}, to measure too" }.AcceptExistingOnly();
    var command = new Command("ingest", "Measure events a second, beside a bare Kafka loop") { models, events, method, byName, release };
    command.SetAction(parsed =>
        new IngestBenchmark(parsed.GetValue(models), parsed.GetValue(method), parsed.GetValue(byName), parsed.GetValue(events))
            .RunAsync(parsed.GetValue(release)?.FullName));
    return command;
}

static Command Latency()
{
    var command = new Command("latency", "Measure the time from an event to its update");
    command.SetAction(_ => LatencyBenchmark.RunAsync());
    return command;
}

static Command Scale()
{
    Argument<string> job = new Argument<string>("job").AcceptOnlyFromAmong([.. ScaleJob.All.Keys]);
    var command = new Command("scale", "Measure processor time and memory at one and ten times the usual size") { job };
    command.SetAction(parsed => ScaleBenchmark.RunAsync(parsed.GetValue(job)));
    return command;
}

static Option<int> Count(string name, string description, int usual, int max)
{
    var option = new Option<int>(name) { Description = description, DefaultValueFactory = _ => usual };
    option.Validators.Add(result =>
    {
        if (result.Tokens is [var given] && int.TryParse(given.Value, out int count) && (count < 1 || count > max))
        {
            result.AddError($"{name}: Give a number from 1 to {max:N0}.");
        }
    });
    return option;
}
