using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Worker.Monitoring;

/// <summary>The gauges of the worker and of the models that it owns.</summary>
internal sealed class ScrapedGauges(
    PrometheusMetrics metrics,
    ReadinessCheck readiness,
    Catalogue catalogue,
    OwnedModels ownedModels,
    ModelStatuses statuses,
    StageMonitors stages,
    StreamingSettings settings)
{
    private readonly Lock gate = new();
    private readonly GaugeSet gauges = new(metrics.Factory);

    public void Refresh()
    {
        lock (gate)
        {
            SetWorker();
            foreach (ModelMonitor monitor in ownedModels.All)
            {
                SetModel(monitor);
            }

            gauges.RemoveThoseNotSet();
        }
    }

    private void SetWorker()
    {
        gauges.Set("streamcal_ready", "1 while this worker can reach Kafka and reads both topics.", readiness.Problem is null ? 1 : 0);
        gauges.Set("streamcal_reload_failures", "Model folders whose present content could not be loaded.", catalogue.AllProblems().Length);
        gauges.Set("process_resident_memory_bytes", "Resident memory.", Environment.WorkingSet);
        IEnumerable<KeyValuePair<string, long>> lags = stages.ModelTopics.Cursors.Values
            .AggregateBy(cursor => cursor.Topic, 0L, (lag, cursor) => lag + cursor.Lag)
            .Append(new(settings.Topics.Predictions, stages.Predictions.Lag))
            .Append(new(settings.Topics.Routed, stages.Windows.Lag));
        foreach ((string topic, long lag) in lags)
        {
            gauges.Set("streamcal_consumer_lag", "Messages that wait in this worker's partitions.", lag, ("topic", topic));
        }
    }

    private void SetModel(ModelMonitor monitor)
    {
        (string, string) model = ("model", monitor.Model.Name);
        ModelStatus present = statuses.Of(monitor.Model);
        gauges.Set("streamcal_window_events", "Events in the window.", monitor.WindowEvents, model);
        foreach (string status in ModelStatus.All)
        {
            int isPresent = status == present.Status ? 1 : 0;
            gauges.Set("streamcal_status", "1 for the model's present status, else 0.", isPresent, model, ("status", status));
        }

        if (present.Update is { } update)
        {
            new UpdateGauges(gauges, update).Set();
        }
    }
}
