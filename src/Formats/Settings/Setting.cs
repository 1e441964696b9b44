using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Values;
using static StreamCal.Formats.Settings.SettingValues;

namespace StreamCal.Formats.Settings;

internal enum SettingScope
{
    Calibration,
    Columns,
    Window,
    Service,
}

/// <summary>
/// One flag, and the key of the same name in model.json. Both reach <see cref="Apply"/> as text. A switch has no placeholder.
/// </summary>
internal sealed record Setting(string Name, SettingScope Scope, string? Placeholder, string Help)
{
    public static IReadOnlyList<Setting> All { get; } =
    [
        One("method", SettingScope.Calibration, "name", "auto (default), adaptive, kernel, wasserstein, naive or supervised",
            (s, text) => s with { Calibration = s.Calibration with { Method = Choice<Method>(text) } }),
        One("score", SettingScope.Calibration, "name", "aps (default), lac, raps or saps",
            (s, text) => s with { Score = Choice(text, Contracts.Score.Names) }),
        Many("alpha", SettingScope.Calibration, "share", "The share of true labels that sets may miss; repeatable (default 0.1)",
            (s, texts) => s with { Calibration = s.Calibration with { Alphas = [.. texts.Select(Number)] } }),
        One("per-class", SettingScope.Calibration, null, "Give each class its own threshold",
            (s, text) => s with { Calibration = s.Calibration with { PerClass = Truth(text) } }),
        One("segment-by", SettingScope.Calibration, "column", "A text feature, such as a plan, to report coverage for each value of",
            (s, text) => s with
            {
                Calibration = s.Calibration with { SegmentBy = NotEmpty(text) },
                Columns = s.Columns with { SegmentBy = text },
            }),
        One("per-segment", SettingScope.Calibration, null, "Give each segment its own threshold",
            (s, text) => s with { Calibration = s.Calibration with { PerSegment = Truth(text) } }),
        One("randomized", SettingScope.Calibration, null, "Use each event's uniform draw in aps, raps and saps (default true)",
            (s, text) => s with { ScoreParameters = s.ScoreParameters with { Randomized = Truth(text) } }),
        One("rank-penalty", SettingScope.Calibration, "number", "The cost of each further rank (default 0.01 for raps, 0.2 for saps)",
            (s, text) => s with { ScoreParameters = s.ScoreParameters with { RankPenalty = NotNegative(text) } }),
        One("free-ranks", SettingScope.Calibration, "count", "The top ranks that raps leaves free of the penalty (default 2)",
            (s, text) => s with { ScoreParameters = s.ScoreParameters with { FreeRanks = Count(text, min: 0) } }),
        One("loss", SettingScope.Calibration, "number", "The model's mean cross-entropy; needed if the reservoir has no probabilities",
            (s, text) => s with
            {
                Calibration = s.Calibration with { Loss = Number(text) },
                Columns = s.Columns with { HasStatedLoss = true },
            }),
        Many("kernel", SettingScope.Calibration, "name", "gaussian (default), laplacian or polynomial; repeat it to search several",
            (s, texts) => s with { Calibration = s.Calibration with { Kernels = [.. texts.Select(Choice<KernelFamily>)] } }),
        One("bandwidth", SettingScope.Calibration, "number", "The kernel's bandwidth (default: searched for each window)",
            (s, text) => s with { Calibration = s.Calibration with { Bandwidth = Number(text) } }),
        Many("class-share", SettingScope.Calibration, "class=low..high",
            "Known bounds on a class's share, for the kernel method; repeatable",
            (s, texts) => s with { ClassShares = [.. texts.Select(NamedRange)] }),
        One("error-rate", SettingScope.Calibration, "low..high", "Known bounds on the model's error rate, for the kernel method",
            (s, text) => s with { ErrorRate = Range(text) }),
        One("window", SettingScope.Window, "count", "The most events in a window (default 1000; for calibrate, the whole file)",
            (s, text) => s with { Window = Count(text) }),
        One("every", SettingScope.Window, "count", "Solve again after this many events (default: a tenth of the window)",
            (s, text) => s with { Every = Count(text) }),
        One("max-age", SettingScope.Window, "duration", "Drop events this much older than the newest, such as 30m (default: never)",
            (s, text) => s with { MaxAge = Duration(text) }),
        One("label-wait", SettingScope.Window, "duration", "Use late labels that come within this long of their event (default: use none)",
            (s, text) => s with { LabelWait = Duration(text) }),
        One("min-events", SettingScope.Service, "count", "The events needed before the first update (default 100)",
            (s, text) => s with { MinEvents = Count(text) }),
        One("interval", SettingScope.Service, "duration", "Solve again after this long, if any event has come (default 10s)",
            (s, text) => s with { Interval = Duration(text) }),
        One("stale-after", SettingScope.Service, "duration", "Call a model stale when its update rests on no newer event (default 15m)",
            (s, text) => s with { StaleAfter = Duration(text) }),
        One("pair-timeout", SettingScope.Service, "duration", "How long a KServe request or response waits for the other (default 5m)",
            (s, text) => s with { PairTimeout = Duration(text) }),
        One("topic", SettingScope.Service, "topic", "A topic that exists already, to read the model's events from",
            (s, text) => s with { Topic = TopicName(text) }),
        One("kserve-component", SettingScope.Service, "name", "Whose KServe logs count: predictor (default) or transformer",
            (s, text) => s with { KServeComponent = Choice(text, ["predictor", "transformer"]) }),
        One("kserve-namespace", SettingScope.Service, "name", "The one namespace whose KServe logs count (default: any)",
            (s, text) => s with { KServeNamespace = NotEmpty(text) }),
        Many("fields", SettingScope.Columns, "part=path",
            "Where a message keeps its id, features, probabilities, time, version or label; repeatable",
            (s, texts) => s with { Columns = s.Columns with { Fields = Fields(texts) } }),
        One("label-column", SettingScope.Columns, "column", "The column of true classes (default label)",
            (s, text) => s with { Columns = s.Columns with { Label = NotEmpty(text) } }),
        One("probability-prefix", SettingScope.Columns, "text", "What the names of probability columns start with (default p_)",
            (s, text) => s with { Columns = s.Columns with { ProbabilityPrefix = NotEmpty(text) } }),
        One("probability-column", SettingScope.Columns, "column", "One column that holds all the probabilities (default probabilities)",
            (s, text) => s with { Columns = s.Columns with { ProbabilityColumn = NotEmpty(text) } }),
        One("id-column", SettingScope.Columns, "column", "The column of event ids, or none (default id)",
            (s, text) => s with { Columns = s.Columns with { Id = NotEmpty(text) } }),
        One("time-column", SettingScope.Columns, "column", "The column of event times, or none (default time)",
            (s, text) => s with { Columns = s.Columns with { Time = NotEmpty(text) } }),
        One("decimal-mark", SettingScope.Columns, "name", "point or comma, in CSV files (default: as the first rows show)",
            (s, text) => s with { Columns = s.Columns with { DecimalMark = Mark(text) } }),
        Many("ignore", SettingScope.Columns, "column", "A column to leave out; repeatable",
            (s, texts) => s with { Columns = s.Columns with { Ignore = texts } }),
        Many("text-column", SettingScope.Columns, "column", "A column of numeric codes to one-hot encode; repeatable",
            (s, texts) => s with { Columns = s.Columns with { Text = texts } }),
        Many("classes", SettingScope.Columns, "class",
            "The classes in order, if the reservoir's probabilities do not name them; repeatable",
            (s, texts) => s with { Columns = s.Columns with { Classes = texts } }),
    ];

    public bool Repeats { get; private init; }

    private Func<ModelSettings, string[], ModelSettings> Apply { get; init; } = (settings, _) => settings;

    /// <summary>Applies what was given, and reports every bad value at once. <paramref name="place"/> says how to name a setting.</summary>
    public static ModelSettings ApplyAll(
        ModelSettings settings, IEnumerable<(string Name, string[] Values)> given, Func<string, string> place)
    {
        List<string> problems = [];
        foreach ((string name, string[] values) in given)
        {
            try
            {
                Setting setting = All.FirstOrDefault(each => each.Name == name) ?? throw new InputException(
                    $"There is no such setting. {Spelling.Suggest(name, [.. All.Select(each => each.Name)])}");
                settings = setting.Repeats || values.Length == 1 ? setting.Apply(settings, values)
                    : throw new InputException($"There are {values.Length} values. Give one.");
                settings = settings with { Given = $"{settings.Given}{name}={string.Join(',', values)}\n" };
            }
            catch (Exception error) when (error is InputException or JsonException)
            {
                problems.Add((error as InputException ?? LenientJson.Refusal(error)).At(place(name)).Message);
            }
        }

        InputException.ThrowIfAny(problems);
        return settings;
    }

    private static Setting One(
        string name, SettingScope scope, string? placeholder, string help, Func<ModelSettings, string, ModelSettings> apply) =>
        new(name, scope, placeholder, help) { Apply = (settings, texts) => apply(settings, texts[0]) };

    private static Setting Many(
        string name, SettingScope scope, string placeholder, string help, Func<ModelSettings, string[], ModelSettings> apply) =>
        new(name, scope, placeholder, help) { Apply = apply, Repeats = true };
}
