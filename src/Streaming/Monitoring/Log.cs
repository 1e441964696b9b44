namespace StreamCal.Streaming.Monitoring;

/// <summary>Every log message. Event ids and field names are stable, for those who filter on them.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Listening on {Urls}, with the brokers {Brokers}. Models: {Models}")]
    public static partial void Started(this ILogger log, string urls, string brokers, int models);

    [LoggerMessage(2, LogLevel.Warning, "The broker is embedded. Nothing will outlive this process. To reach it: BROKERS={Brokers}")]
    public static partial void Embedded(this ILogger log, string brokers);

    [LoggerMessage(3, LogLevel.Critical, "Stopping: {Reason}")]
    public static partial void Fatal(this ILogger log, string reason);

    [LoggerMessage(4, LogLevel.Warning, "Not logged, to keep the log short: {Count} more {What}")]
    public static partial void Suppressed(this ILogger log, int count, string what);

    [LoggerMessage(10, LogLevel.Information, "Loaded the model {Model}: method {Method}, {Rows} reservoir rows")]
    public static partial void ModelLoaded(this ILogger log, string model, string method, int rows);

    [LoggerMessage(11, LogLevel.Information, "Removed the model {Model}")]
    public static partial void ModelRemoved(this ILogger log, string model);

    [LoggerMessage(12, LogLevel.Error, "A reload failed, so what was in use stays in use. {Reason}")]
    public static partial void ReloadFailed(this ILogger log, string reason);

    [LoggerMessage(20, LogLevel.Warning, "Kafka: {Reason}")]
    public static partial void KafkaProblem(this ILogger log, string reason);

    [LoggerMessage(21, LogLevel.Information, "librdkafka {Facility}: {Text}")]
    public static partial void KafkaDebug(this ILogger log, string facility, string text);

    [LoggerMessage(22, LogLevel.Warning, "{What} starts again in {Seconds} s: {Reason}")]
    public static partial void Retrying(this ILogger log, string what, string reason, double seconds);

    [LoggerMessage(23, LogLevel.Warning, "The topic {Topic} could not be created: {Reason}. Create it with: {Command}")]
    public static partial void CannotCreateTopic(this ILogger log, string topic, string reason, string command);

    [LoggerMessage(
        24, LogLevel.Warning, "The topic {Topic} has cleanup.policy={Policy}, so a quiet model's last record expires. Set it to compact")]
    public static partial void NotCompacted(this ILogger log, string topic, string? policy);

    [LoggerMessage(
        25, LogLevel.Information, "The cluster would not say whether {State} and {Thresholds} are compacted, as they must be: {Reason}")]
    public static partial void CompactionUnknown(this ILogger log, string state, string thresholds, string reason);

    [LoggerMessage(
        26, LogLevel.Error, "{Count} messages of {Topic}, partition {Partition}, were deleted unread. Raise its retention or add workers")]
    public static partial void Lost(this ILogger log, long count, string topic, int partition);

    [LoggerMessage(27, LogLevel.Error, "Writes to {Topic} have waited 15 s, and are still retried. Check its brokers and in-sync replicas")]
    public static partial void WritesStalled(this ILogger log, string topic);

    [LoggerMessage(30, LogLevel.Warning, "Rejected {Origin}: {Reason}")]
    public static partial void Rejected(this ILogger log, string origin, string reason);

    [LoggerMessage(31, LogLevel.Error, "Solving {Model} failed, so its last update stands: {Reason}")]
    public static partial void SolveFailed(this ILogger log, string model, string reason);

    [LoggerMessage(40, LogLevel.Information, "Restored {Model} with {Events} events, from partition {Partition}")]
    public static partial void Restored(this ILogger log, string model, int events, int partition);

    [LoggerMessage(41, LogLevel.Error, "A checkpoint in {Topic}, partition {Partition}, cannot be read. {Reason}")]
    public static partial void CheckpointLost(this ILogger log, string topic, int partition, string reason);
}
