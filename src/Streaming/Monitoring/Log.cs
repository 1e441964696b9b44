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

    [LoggerMessage(13, LogLevel.Information, "{Model} starts a new window: {Reason}")]
    public static partial void WindowCleared(this ILogger log, string model, string reason);

    [LoggerMessage(14, LogLevel.Warning, "The reservoir of {Model}: {Reason}")]
    public static partial void ReservoirWarning(this ILogger log, string model, string reason);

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

    [LoggerMessage(28, LogLevel.Information, "The cluster refuses settings of {Topic}, so it gets its cleanup.policy alone: {Reason}")]
    public static partial void TopicSettingsRefused(this ILogger log, string topic, string reason);

    [LoggerMessage(29, LogLevel.Error, "The topic {Topic} was deleted. This worker is not ready until it is set up again")]
    public static partial void TopicVanished(this ILogger log, string topic);

    [LoggerMessage(30, LogLevel.Warning, "Rejected {Origin}: {Reason}")]
    public static partial void Rejected(this ILogger log, string origin, string reason);

    [LoggerMessage(31, LogLevel.Error, "Solving {Model} failed, so its last update stands: {Reason}")]
    public static partial void SolveFailed(this ILogger log, string model, string reason);

    [LoggerMessage(
        32, LogLevel.Information, "Dropped a message for {Model} from {Topic}, partition {Partition}, offset {Offset}: {Reason}")]
    public static partial void Dropped(this ILogger log, string model, string topic, int partition, long offset, string reason);

    [LoggerMessage(
        39,
        LogLevel.Information,
        "A label for {Model} from {Topic}, partition {Partition}, offset {Offset}, finds no event with its id. It waits for one")]
    public static partial void LabelUnmatched(this ILogger log, string model, string topic, int partition, long offset);

    [LoggerMessage(33, LogLevel.Error, "{Topic} refuses the rejection of {Origin}: {Reason}. Raise its max.message.bytes")]
    public static partial void RejectionRefused(this ILogger log, string topic, string origin, string reason);

    [LoggerMessage(
        34, LogLevel.Information, "{Model} has more events than it can remember for labels, so it keeps a fair sample. Lower label-wait")]
    public static partial void LabelMemoryFull(this ILogger log, string model);

    [LoggerMessage(40, LogLevel.Information, "Restored {Model} with {Events} events, from partition {Partition}")]
    public static partial void Restored(this ILogger log, string model, int events, int partition);

    [LoggerMessage(41, LogLevel.Error, "A checkpoint in {Topic}, partition {Partition}, cannot be read. {Reason}")]
    public static partial void CheckpointLost(this ILogger log, string topic, int partition, string reason);

    [LoggerMessage(42, LogLevel.Error, "The saved tallies and late labels of {Model} cannot be read, so they start anew. {Reason}")]
    public static partial void TalliesLost(this ILogger log, string model, string reason);

    [LoggerMessage(50, LogLevel.Error, "A model's topic cannot be read, so that model is failing. {Reason}")]
    public static partial void TopicUnreadable(this ILogger log, string reason);

    [LoggerMessage(51, LogLevel.Warning, "The topic {Topic} has been made again, so partition {Partition} is read from its start")]
    public static partial void TopicMadeAgain(this ILogger log, string topic, int partition);

    [LoggerMessage(
        52, LogLevel.Information, "{Topic}, partition {Partition}, was rewound or made again, so {Model} takes its offsets anew")]
    public static partial void Replaying(this ILogger log, string model, string topic, int partition);

    [LoggerMessage(53, LogLevel.Warning, "Schema registry: {Reason}")]
    public static partial void RegistryProblem(this ILogger log, string reason);
}
