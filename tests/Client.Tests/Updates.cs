using System.Text;
using Confluent.Kafka;
using StreamCal.Contracts;

namespace StreamCal.Client.Tests;

/// <summary>Updates of a model with the classes a, b and c, and the score lac.</summary>
internal static class Updates
{
    public static readonly ThresholdUpdate Stored =
        ThresholdUpdate.FromJson(File.ReadAllBytes(Repository.PathOf("tests/data/formats/update-v1.json")));

    public static ThresholdUpdate Update(long sequence, double threshold = 0.5) => Stored with
    {
        Model = "m",
        Sequence = sequence,
        Score = "lac",
        Classes = ["a", "b", "c"],
        Levels = [Stored.Levels[0] with { Threshold = threshold, ClassThresholds = null }],
    };

    public static Message<byte[], byte[]> Message(ThresholdUpdate update) => new()
    {
        Key = Encoding.UTF8.GetBytes(update.Model),
        Value = update.ToJson(),
    };

    public static async Task PublishAsync(string brokers, params ThresholdUpdate[] updates)
    {
        using IProducer<byte[], byte[]> producer =
            new ProducerBuilder<byte[], byte[]>(new ProducerConfig { BootstrapServers = brokers }).Build();
        foreach (ThresholdUpdate update in updates)
        {
            await producer.ProduceAsync(Topics.Thresholds, Message(update));
        }
    }
}
