using StreamCal.Contracts;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Worker.Http;

/// <summary>The worker and all its models, as the dashboard shows them.</summary>
internal sealed class StatusRoute(
    Cluster cluster, ReadinessCheck readiness, Catalogue catalogue, ModelStatuses statuses, OwnedModels ownedModels, Rejections rejections)
{
    public StatusAnswer Get()
    {
        string? problem = readiness.Problem;
        return new StatusAnswer(
            cluster.Kafka.Brokers,
            cluster.Topics.Predictions,
            Ready: problem is null,
            problem,
            [.. catalogue.Models.Values.Select(Describe)],
            catalogue.AllProblems(),
            rejections.Recent);
    }

    private ModelAnswer Describe(Model model)
    {
        ModelStatus status = statuses.Of(model);
        ThresholdUpdate? update = status.Update;
        ModelMonitor? owner = ownedModels.Find(model.Name);
        return new ModelAnswer(
            model.Name,
            status.Status,
            status.Reason,
            update?.Findings ?? [],
            update?.Warnings ?? [],
            Owned: owner is not null,
            model.MethodName,
            new WindowAnswer(owner?.WindowEvents ?? update?.Window.Size, model.Window),
            update?.Sequence,
            update?.Time,
            update?.NewestEvent,
            update?.Levels.Select(level => new LevelAnswer(level.Alpha, level.Threshold, level.Coverage, level.Measured)).ToArray(),
            update?.Drift);
    }
}
