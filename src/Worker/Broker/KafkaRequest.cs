namespace StreamCal.Worker.Broker;

/// <summary>Requests that the embedded broker can be told to fail, by their key in Kafka's protocol.</summary>
internal enum KafkaRequest : short
{
    Produce = 0,
    Fetch = 1,
    OffsetCommit = 8,
}
