using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Core.Reservoirs;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Settings;

internal readonly record struct Share(double? AtLeast, double? AtMost);

/// <summary>All that flags and model.json can say of one model. <see cref="Setting.All"/> names and explains each.</summary>
internal sealed record ModelSettings
{
    public const int ServiceWindow = 1_000;

    public CalibrationSettings Calibration { get; init; } = new();

    public string Score { get; init; } = "aps";

    public ScoreParameters ScoreParameters { get; init; } = new();

    public IReadOnlyList<(string Class, Share Share)> ClassShares { get; init; } = [];

    public Share? ErrorRate { get; init; }

    public ColumnSettings Columns { get; init; } = new();

    public int? Window { get; init; }

    public int? Every { get; init; }

    public int MinEvents { get; init; } = 100;

    public TimeSpan? MaxAge { get; init; }

    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan StaleAfter { get; init; } = TimeSpan.FromMinutes(15);

    public TimeSpan PairTimeout { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>How long an event is remembered for its late label. Without it, labels are not used.</summary>
    public TimeSpan? LabelWait { get; init; }

    /// <summary>A topic of the user's own, to read this model's events from.</summary>
    public string? Topic { get; init; }

    /// <summary>The part of an InferenceService whose logs count.</summary>
    public string KServeComponent { get; init; } = "predictor";

    /// <summary>The Kubernetes namespace whose logs count. Null is any.</summary>
    public string? KServeNamespace { get; init; }

    /// <summary>Each setting as it was given, in order.</summary>
    public string Given { get; init; } = "";

    public int EveryFor(int window) => Every ?? Math.Max(1, window / 10);

    public CalibrationSettings For(Reservoir reservoir) => Calibration with
    {
        SegmentBy = Calibration.SegmentBy is { } name ? SpelledAsIn(reservoir, name) : null,
        Score = Contracts.Score.Create(Score, ScoreParameters),
        Constraints =
        [
            .. ClassShares.Select(bound => WeightConstraint.ClassShare(reservoir, bound.Class, bound.Share.AtLeast, bound.Share.AtMost)),
            .. ErrorRate is { } rate ? [WeightConstraint.ErrorRate(rate.AtLeast, rate.AtMost)] : Array.Empty<WeightConstraint>(),
        ],
    };

    /// <summary>A setting may name a column in any case, and Core knows it by its exact name alone.</summary>
    private static string SpelledAsIn(Reservoir reservoir, string textFeature)
    {
        string[] names = reservoir.TextFeatureNames();
        return new NameIndex(names).Find(textFeature) is not NameIndex.None and var at ? names[at] : textFeature;
    }
}
