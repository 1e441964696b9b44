namespace StreamCal.Streaming.Monitoring;

/// <summary>A failure that is not the input's fault and that no retry will cure. The program says why and exits with 1.</summary>
internal sealed class FailureException(string message) : Exception(message);
