using Confluent.Kafka;

namespace StreamCal.Streaming.Kafka;

/// <summary>Says why a client cannot connect. librdkafka ends every such story with "all brokers are down", whatever the cause.</summary>
internal static class ConnectionProblem
{
    /// <summary>Whether this error tells more than that no connection is up.</summary>
    public static bool IsCause(Error error) => IsAuthentication(error) || error.Code is ErrorCode.Local_Ssl or ErrorCode.Local_Resolve
        or ErrorCode.Local_Transport or ErrorCode.UnsupportedSaslMechanism;

    public static bool IsAuthentication(Error error) => error.Code is ErrorCode.Local_Authentication or ErrorCode.SaslAuthenticationFailed;

    public static string Describe(KafkaSettings kafka, Error? cause)
    {
        if (cause is null)
        {
            return $"No broker answers at {kafka.Brokers}. Check --brokers.";
        }

        string reason = kafka.Redact(cause.Reason).TrimEnd('.');
        if (IsAuthentication(cause) || cause.Code == ErrorCode.UnsupportedSaslMechanism)
        {
            return $"Kafka at {kafka.Brokers} refuses the credentials: {reason}. Check sasl.mechanism, sasl.username and sasl.password.";
        }

        return cause.Code == ErrorCode.Local_Ssl
            ? $"TLS with Kafka at {kafka.Brokers} fails: {reason}. Check ssl.ca.location, and the name in the broker's certificate."
            : $"No broker answers at {kafka.Brokers}: {reason}. Check --brokers and security.protocol.";
    }
}
