using Prometheus;
using StreamCal.Contracts;
using StreamCal.Streaming;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Worker.Monitoring;

/// <summary>Gauges that are worked out afresh for each scrape, so that a series goes when its model, alpha or basis does.</summary>
internal sealed class ScrapedGauges(ServiceParts parts, Health health)
{
    private readonly Lock gate = new();
    private HashSet<Gauge.Child> shown = [];

    public void Refresh()
    {
        lock (gate)
        {
            (HashSet<Gauge.Child> before, shown) = (shown, []);
            Set("streamcal_ready", "1 while this worker can reach Kafka and reads both topics.", health.Problem is null ? 1 : 0);
            Set("streamcal_reload_failures", "Model folders whose present content could not be loaded.", health.ReloadProblems().Length);
            Set("process_resident_memory_bytes", "Resident memory.", Environment.WorkingSet);
            foreach (ModelMonitor monitor in parts.Metrics.Owned.Values)
            {
                SetModel(monitor, parts.Board.Find(monitor.Model.Name));
            }

            foreach (Gauge.Child gone in before.Except(shown))
            {
                gone.Remove();
            }
        }
    }

    private void SetModel(ModelMonitor monitor, Posting? posting)
    {
        (string, string) model = ("model", monitor.Model.Name);
        Set("streamcal_window_events", "Events in the window.", monitor.WindowEvents, model);
        string now = ModelStatus.Of(monitor.Model, posting, monitor, parts.Clock.GetUtcNow()).Status;
        foreach (string status in ModelStatus.All)
        {
            Set("streamcal_status", "1 for the model's present status, else 0.", status == now ? 1 : 0, model, ("status", status));
        }

        if (posting?.Update is not { } update || now == ModelStatus.Waiting)
        {
            return;
        }

        bool inSample = update.Warnings.Any(warning => warning.Contains("probabilities look in-sample", StringComparison.Ordinal));
        Set("streamcal_reservoir_in_sample", "1 if the reservoir's probabilities do not look held out.", inSample ? 1 : 0, model);
        Set("streamcal_drift_detected", "1 if the window differs from the reservoir.", update.Drift.Detected ? 1 : 0, model);
        Set("streamcal_drift_p_value", "The chance of so large a difference on steady traffic.", update.Drift.PValue, model);
        Set("streamcal_drift_novel_share", "The share of events far from every reservoir row.", update.Drift.NovelShare, model);
        Set("streamcal_last_update_timestamp_seconds", "When the latest update was made.",
            update.Time.ToUnixTimeMilliseconds() / 1e3, model);
        foreach ((string name, double share) in update.Drift.ClassShares)
        {
            Set("streamcal_class_share", "The estimated share of a class in the window.", share, model, ("class", name));
        }

        foreach (FeatureShift feature in update.Drift.Features)
        {
            Set("streamcal_feature_shift", "The five largest moves of a feature's mean, in deviations.", feature.Shift, model,
                ("feature", feature.Name));
        }

        foreach (Level level in update.Levels)
        {
            SetLevel(level, model, ("alpha", level.Alpha.ToString("0.##########", null)));
        }
    }

    private void SetLevel(Level level, (string, string) model, (string, string) alpha)
    {
        double threshold = level.Threshold ?? double.PositiveInfinity;
        Set("streamcal_threshold", "The greatest score in the set; +Inf if every label is.", threshold, model, alpha);
        Set("streamcal_mean_set_size", "The mean number of labels in the window's sets.", level.MeanSetSize, model, alpha);
        Set("streamcal_coverage_target", "The coverage asked for: 1 - alpha.", 1 - level.Alpha, model, alpha);
        Set("streamcal_coverage_lower", "The lower end of the coverage interval.", level.Coverage.Lower, model, alpha);
        Set("streamcal_coverage_upper", "The upper end of the coverage interval.", level.Coverage.Upper, model, alpha);
        foreach ((string basis, double gap) in level.GapBounds)
        {
            Set("streamcal_coverage_gap_bound", "How far coverage can lie from 1 - alpha, on one basis.", gap, model, alpha,
                ("basis", basis));
        }
    }

    private void Set(string name, string help, double value, params (string Name, string Value)[] labels)
    {
        Gauge gauge = parts.Metrics.Factory.CreateGauge(name, help, Array.ConvertAll(labels, label => label.Name));
        Gauge.Child series = gauge.WithLabels(Array.ConvertAll(labels, label => label.Value));
        series.Set(value);
        shown.Add(series);
    }
}
