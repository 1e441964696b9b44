using System.Text.Json.Serialization;

namespace StreamCal.Contracts;

/// <summary>Whether an update's thresholds can be trusted.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<UpdateStatus>))]
public enum UpdateStatus
{
    /// <summary>The window looks like the reservoir, and the method's assumptions hold as far as can be seen.</summary>
    [JsonStringEnumMemberName("ok")]
    Ok,

    /// <summary>The window differs from the reservoir. The coverage interval says how much that may cost.</summary>
    [JsonStringEnumMemberName("drifted")]
    Drifted,

    /// <summary>The method's own assumptions failed, so the sets may miss their coverage.</summary>
    [JsonStringEnumMemberName("degraded")]
    Degraded,
}
