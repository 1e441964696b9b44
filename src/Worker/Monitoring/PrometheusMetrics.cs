using System.Diagnostics;
using Prometheus;
using StreamCal.Models.Labels;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Worker.Monitoring;

/// <summary>The counters of one worker. Only names from the catalogue become label values.</summary>
internal sealed class PrometheusMetrics : IStreamMetrics
{
    private readonly Counter events;
    private readonly Counter labels;
    private readonly Counter missingFeatures;
    private readonly Counter failedSolves;
    private readonly Counter lost;
    private readonly Histogram solveSeconds;
    private readonly Counter.Child unaddressed;

    public PrometheusMetrics(StreamingSettings settings)
    {
        Factory = Metrics.WithCustomRegistry(Registry);
        Factory.ExemplarBehavior = ExemplarBehavior.NoExemplars();
        events = Factory.CreateCounter("streamcal_events_total", "Events, by what became of them.", "model", "outcome");
        labels = Factory.CreateCounter("streamcal_labels_total", "Late labels, by what became of them.", "model", "outcome");
        missingFeatures = Factory.CreateCounter(
            "streamcal_missing_features_total", "Feature values that the reservoir's mean stood in for.", "model");
        failedSolves = Factory.CreateCounter("streamcal_solve_failures_total", "Solves that gave no update.", "model");
        lost = Factory.CreateCounter("streamcal_lost_messages_total", "Messages that the broker deleted before they were read.", "topic");
        solveSeconds = Factory.CreateHistogram(
            "streamcal_solve_duration_seconds",
            "The time of one whole calibration.",
            ["model"],
            new HistogramConfiguration { Buckets = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30] });

        // A series must be there at 0 for Prometheus to see its first increase.
        unaddressed = events.WithLabels("", "rejected");
        lost.WithLabels(settings.Topics.Predictions);
        lost.WithLabels(settings.Topics.Routed);
    }

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public MetricFactory Factory { get; }

    public IModelCounters CountersOf(string model) => new ModelCounters(this, model);

    public void CountUnaddressed() => unaddressed.Inc();

    public void CountLost(string topic, long messages) => lost.WithLabels(topic).Inc(messages);

    private sealed class ModelCounters(PrometheusMetrics metrics, string model) : IModelCounters
    {
        private readonly Counter.Child accepted = metrics.events.WithLabels(model, "accepted");
        private readonly Counter.Child repeated = metrics.events.WithLabels(model, "repeated");
        private readonly Counter.Child expired = metrics.events.WithLabels(model, "expired");
        private readonly Counter.Child rejected = metrics.events.WithLabels(model, "rejected");
        private readonly Counter.Child unpaired = metrics.events.WithLabels(model, "unpaired");
        private readonly Counter.Child missing = metrics.missingFeatures.WithLabels(model);
        private readonly Counter.Child failed = metrics.failedSolves.WithLabels(model);
        private readonly Histogram.Child durations = metrics.solveSeconds.WithLabels(model);

        // Most models never have these, so they are made when first needed.
        private readonly Dictionary<(Counter Family, string Outcome), Counter.Child> occasional = [];

        public void CountEvent(Outcome outcome, int missingFeatures = 0)
        {
            Counter.Child series = outcome switch
            {
                Outcome.Accepted => accepted,
                Outcome.Repeated or Outcome.IdReused => repeated,
                Outcome.Expired => expired,
                Outcome.Rejected => rejected,
                Outcome.Unpaired => unpaired,
                _ => throw new UnreachableException(),
            };
            series.Inc();
            if (missingFeatures > 0)
            {
                missing.Inc(missingFeatures);
            }
        }

        public void CountPassedOver() => Count(metrics.events, "passed_over");

        public void CountLabel(LabelOutcome outcome) => Count(metrics.labels, outcome switch
        {
            LabelOutcome.Matched => "matched",
            LabelOutcome.MatchedLater => "matched_later",
            LabelOutcome.Unmatched => "unmatched",
            LabelOutcome.Repeated => "repeated",
            _ => throw new UnreachableException(),
        });

        public void CountRejectedLabel() => Count(metrics.labels, "rejected");

        public void CountSolve(double seconds) => durations.Observe(seconds);

        public void CountFailedSolve() => failed.Inc();

        public void Dispose()
        {
            ChildBase[] all = [accepted, repeated, expired, rejected, unpaired, missing, failed, durations, .. occasional.Values];
            Array.ForEach(all, series => series.Remove());
        }

        private void Count(Counter family, string outcome)
        {
            if (!occasional.TryGetValue((family, outcome), out Counter.Child? series))
            {
                series = family.WithLabels(model, outcome);
                occasional[(family, outcome)] = series;
            }

            series.Inc();
        }
    }
}
