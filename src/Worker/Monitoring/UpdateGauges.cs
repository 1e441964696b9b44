using StreamCal.Contracts;

namespace StreamCal.Worker.Monitoring;

/// <summary>The gauges of one update. Classes and segments are users' text, so only so many become series.</summary>
internal sealed class UpdateGauges(GaugeSet gauges, ThresholdUpdate update)
{
    private const int MaxCoverageSeries = 20;
    private const int MaxLabelLength = 100;

    private readonly (string, string) model = ("model", update.Model);

    public void Set()
    {
        bool isInSample = update.Findings.Any(finding => finding.Code == "reservoir-in-sample");
        Set("streamcal_reservoir_in_sample", "1 if the reservoir's probabilities do not look held out.", isInSample ? 1 : 0);
        Set("streamcal_last_update_timestamp_seconds", "When the latest update was made.", Seconds(update.Time));
        foreach (Finding finding in update.Findings)
        {
            Set("streamcal_finding", "1 while the latest update has this finding.", 1, ("code", finding.Code));
        }

        if (update.NewestEvent is { } newest)
        {
            Set("streamcal_newest_event_timestamp_seconds", "When the newest event behind the latest update arrived.", Seconds(newest));
            SetDrift(update.Drift);
        }

        foreach (Level level in update.Levels)
        {
            (string, string) alpha = ("alpha", level.Alpha.ToString("0.##########", null));
            SetLevel(level, alpha);
            SetGroups(level, alpha);
        }
    }

    private static double Seconds(DateTimeOffset time) => time.ToUnixTimeMilliseconds() / 1e3;

    /// <summary>The worst covered, since those are the ones to act on.</summary>
    private static IEnumerable<(string Name, double Coverage)> Worst(IEnumerable<(string Name, double Coverage)> groups) => groups
        .OrderBy(group => group.Coverage)
        .Select(group => (Name: string.Concat(group.Name.EnumerateRunes().Take(MaxLabelLength)), group.Coverage))
        .DistinctBy(group => group.Name)
        .Take(MaxCoverageSeries);

    private void SetDrift(DriftReport drift)
    {
        Set("streamcal_drift_detected", "1 if the window differs from the reservoir.", drift.Detected ? 1 : 0);
        Set("streamcal_drift_p_value", "The chance of so large a difference on steady traffic.", drift.PValue);
        Set("streamcal_drift_novel_share", "The share of events far from every reservoir row.", drift.NovelShare);
        foreach ((string name, double share) in drift.ClassShares)
        {
            Set("streamcal_class_share", "The estimated share of a class in the window.", share, ("class", name));
        }

        foreach (FeatureShift feature in drift.Features)
        {
            Set("streamcal_feature_shift", "The five largest moves of a feature, in deviations.", feature.Shift, ("feature", feature.Name));
        }
    }

    private void SetLevel(Level level, (string, string) alpha)
    {
        double threshold = level.Threshold ?? double.PositiveInfinity;
        Set("streamcal_threshold", "The greatest score in the set; +Inf if every label is.", threshold, alpha);
        Set("streamcal_mean_set_size", "The mean number of labels in the window's sets.", level.MeanSetSize, alpha);
        Set("streamcal_empty_share", "The share of the window's sets that are empty.", level.EmptyShare, alpha);
        Set("streamcal_coverage_target", "The coverage asked for: 1 - alpha.", 1 - level.Alpha, alpha);
        Set("streamcal_coverage_lower", "The lower end of the estimated coverage.", level.Coverage.Lower, alpha);
        Set("streamcal_coverage_upper", "The upper end of the estimated coverage.", level.Coverage.Upper, alpha);
        Set("streamcal_measured_coverage", "The coverage that late labels show.", level.Measured?.Coverage, alpha);
        Set("streamcal_measured_coverage_lower", "The lower end of the measured coverage.", level.Measured?.Lower, alpha);
        Set("streamcal_measured_coverage_upper", "The upper end of the measured coverage.", level.Measured?.Upper, alpha);
        Set("streamcal_measured_labels", "The late labels that the measured coverage rests on.", level.Measured?.Labels, alpha);
        foreach ((string basis, double gap) in level.GapBounds)
        {
            Set("streamcal_coverage_gap_bound", "How far coverage can lie from 1 - alpha, on one basis.", gap, alpha, ("basis", basis));
        }
    }

    private void SetGroups(Level level, (string, string) alpha)
    {
        IEnumerable<(string, double)> classes = update.Classes.Zip(level.ClassCoverage ?? [])
            .Where(each => each.Second is not null)
            .Select(each => (each.First, each.Second!.Value));
        foreach ((string name, double coverage) in Worst(classes))
        {
            Set("streamcal_class_coverage", "The estimated coverage of a class.", coverage, alpha, ("class", name));
        }

        foreach ((string name, double coverage) in Worst(level.Segments?.Select(each => (each.Key, each.Value.Coverage)) ?? []))
        {
            Set("streamcal_segment_coverage", "The estimated coverage of a segment.", coverage, alpha, ("segment", name));
        }
    }

    private void Set(string name, string help, double? value, params (string Name, string Value)[] labels)
    {
        if (value is { } known)
        {
            gauges.Set(name, help, known, [model, .. labels]);
        }
    }
}
