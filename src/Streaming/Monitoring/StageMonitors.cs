namespace StreamCal.Streaming.Monitoring;

/// <summary>The monitor of each stage.</summary>
internal sealed class StageMonitors(IStreamMetrics metrics, TimeProvider clock, ILogger<StageMonitor> log)
{
    /// <summary>The router of the input topic.</summary>
    public StageMonitor Predictions { get; } = new(metrics, clock, log);

    /// <summary>The router of the topics that models name for themselves.</summary>
    public StageMonitor ModelTopics { get; } = new(metrics, clock, log);

    /// <summary>The owner of the windows, which reads the routed topic.</summary>
    public StageMonitor Windows { get; } = new(metrics, clock, log);

    public IEnumerable<StageMonitor> All => [Predictions, ModelTopics, Windows];
}
