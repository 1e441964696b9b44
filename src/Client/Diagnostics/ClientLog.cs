using Microsoft.Extensions.Logging;

namespace StreamCal.Client.Diagnostics;

internal static partial class ClientLog
{
    [LoggerMessage(1, LogLevel.Warning, "An update for {Model} cannot be used, so the last one stays in force: {Reason}")]
    public static partial void UnusableUpdate(this ILogger log, string model, string reason);

    [LoggerMessage(2, LogLevel.Warning, "Kafka, for {Model}: {Reason}")]
    public static partial void KafkaProblem(this ILogger log, string model, string reason);

    [LoggerMessage(3, LogLevel.Warning,
        "There is no update for {Model}, only for other versions. Set the option Version to its folder's name.")]
    public static partial void OnlyOtherVersionsHaveUpdates(this ILogger log, string model);
}
