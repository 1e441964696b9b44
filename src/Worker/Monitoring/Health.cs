using StreamCal.Streaming;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Worker.Monitoring;

/// <summary>What the probes report of the worker as a whole.</summary>
internal sealed class Health(ServiceParts parts, StageMonitor[] stages, CancellationToken stopping)
{
    public bool IsAlive => !stages.Any(stage => stage.IsStuck);

    /// <summary>Why the worker is not ready, or null if it is.</summary>
    public string? Problem => stopping.IsCancellationRequested ? "This worker is stopping."
        : parts.Cluster.Problem
            ?? (parts.Board.HasCaughtUp ? null : $"This worker is still reading {parts.Cluster.Topics.Thresholds}.")
            ?? stages.Select(stage => stage.Problem).FirstOrDefault(problem => problem is not null);

    public string[] ReloadProblems() => [.. parts.Catalogue.Problems.Values.Append(parts.Catalogue.FolderProblem).OfType<string>().Order()];
}
