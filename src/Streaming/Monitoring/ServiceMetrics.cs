using System.Collections.Concurrent;
using Prometheus;
using StreamCal.Models.Loading;
using StreamCal.Models.Windows;

namespace StreamCal.Streaming.Monitoring;

/// <summary>The counters of one worker, and the models that it owns. Only names from the catalogue become label values.</summary>
internal sealed class ServiceMetrics
{
    private readonly ConcurrentDictionary<string, ModelMonitor> owned = new();
    private readonly Counter events, missing, failures, lost;
    private readonly Counter.Child unaddressed;
    private readonly Histogram durations;
    private readonly Gauge lag;

    public ServiceMetrics()
    {
        Factory = Metrics.WithCustomRegistry(Registry);
        Factory.ExemplarBehavior = ExemplarBehavior.NoExemplars();
        events = Factory.CreateCounter("streamcal_events_total", "Events, by what became of them.", "model", "outcome");
        missing = Factory.CreateCounter(
            "streamcal_missing_features_total", "Feature values that the reservoir's mean stood in for.", "model");
        failures = Factory.CreateCounter("streamcal_solve_failures_total", "Solves that gave no update.", "model");
        lost = Factory.CreateCounter("streamcal_lost_messages_total", "Messages that the broker deleted before they were read.", "topic");
        lag = Factory.CreateGauge("streamcal_consumer_lag", "Messages that wait in this worker's partitions.", "topic");
        durations = Factory.CreateHistogram(
            "streamcal_solve_duration_seconds",
            "The time of one whole calibration.",
            ["model"],
            new HistogramConfiguration { Buckets = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30] });
        unaddressed = events.WithLabels("", "rejected");
    }

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public MetricFactory Factory { get; }

    public IReadOnlyDictionary<string, ModelMonitor> Owned => owned;

    /// <summary>Counts a rejected message that belongs to no known model.</summary>
    public void CountUnaddressed() => unaddressed.Inc();

    public StageMonitor Watch(string topic, TimeProvider clock, ILogger log) =>
        new(topic, lag.WithLabels(topic), lost.WithLabels(topic), clock, log);

    public ModelMonitor Own(Model model) => owned[model.Name] = new ModelMonitor(
        model,
        [.. Enum.GetNames<Outcome>().Select(outcome => events.WithLabels(model.Name, outcome.ToLowerInvariant()))],
        missing.WithLabels(model.Name),
        failures.WithLabels(model.Name),
        durations.WithLabels(model.Name),
        () => owned.TryRemove(model.Name, out _));
}
