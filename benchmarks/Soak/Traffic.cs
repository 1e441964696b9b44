using System.Text;
using Confluent.Kafka;

namespace StreamCal.Soak;

/// <summary>The sample's events for several models, under keys that spread each model over every partition.</summary>
internal sealed class Traffic
{
    private readonly byte[][] tails = [.. Enumerable.Range(0, Landsat.Sample.Events.Length)
        .Select(at => Encoding.UTF8.GetBytes(Landsat.Event(at, "")["{\"model\":\"".Length..]))];

    private readonly byte[][] heads;
    private long failures;

    public Traffic(TempFolder folder, int models, string settings = "{}")
    {
        Names = [.. Enumerable.Range(0, models).Select(at => $"model-{at}")];
        heads = [.. Names.Select(name => Encoding.UTF8.GetBytes($"{{\"model\":\"{name}"))];
        Array.ForEach(Names, name => Landsat.AddModel(folder, name, settings));
    }

    public string[] Names { get; }

    public void Send(TestCluster cluster, int at, byte[] instead = null) => cluster.Producer.Produce(
        cluster.Topics.Predictions,
        new()
        {
            Key = BitConverter.GetBytes(at),
            Value = instead
            ?? [.. heads[at % heads.Length], .. tails[at / heads.Length % tails.Length]]
        },
        report => Interlocked.Add(ref failures, report.Error.IsError ? 1 : 0));

    /// <summary>Waits until the broker has acknowledged everything.</summary>
    public void Flush(TestCluster cluster)
    {
        cluster.Producer.Flush();
        if (Interlocked.Read(ref failures) > 0)
        {
            throw new KafkaException(ErrorCode.Local_Fail);
        }
    }
}
