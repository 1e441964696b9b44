using System.Text.Json.Serialization;

namespace StreamCal.Contracts;

/// <summary>Whether an update's thresholds can be trusted.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<UpdateStatus>))]
public enum UpdateStatus
{
    /// <summary>The window looks like the reservoir, and the method's assumptions hold as far as can be seen.</summary>
    [JsonStringEnumMemberName("ok")]
    Ok,

    /// <summary>The window differs from the reservoir. The findings say whether that puts coverage at risk.</summary>
    [JsonStringEnumMemberName("drifted")]
    Drifted,

    /// <summary>The inputs or the method's own assumptions are at fault, so the sets may miss their coverage.</summary>
    [JsonStringEnumMemberName("degraded")]
    Degraded,
}
