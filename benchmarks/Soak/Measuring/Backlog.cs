using Confluent.Kafka;

namespace StreamCal.Soak.Measuring;

/// <summary>Fills an input topic, and watches a worker drain it.</summary>
internal static class Backlog
{
    /// <summary>The embedded broker keeps 5 MiB of a partition, so a large backlog needs many.</summary>
    public const int Partitions = 64;

    private const int FlushEvery = 50_000;

    public static TestCluster NewCluster() => new(Partitions, lingerMilliseconds: 100);

    /// <summary>Sends under keys that spread the messages over every partition, and waits until the broker has them all.</summary>
    public static void Fill(TestCluster cluster, IEnumerable<byte[]> messages)
    {
        Error failure = null;
        void Note(DeliveryReport<byte[], byte[]> report) => failure ??= report.Error.IsError ? report.Error : null;

        foreach ((int at, byte[] message) in messages.Index())
        {
            cluster.Producer.Produce(cluster.Topics.Predictions, new() { Key = BitConverter.GetBytes(at), Value = message }, Note);
            if ((at + 1) % FlushEvery == 0)
            {
                cluster.Producer.Flush();
            }
        }

        cluster.Producer.Flush();
        if (failure is not null)
        {
            throw new KafkaException(failure);
        }
    }

    /// <summary>Waits until the worker has accepted at least this many events, and gives how many it has.</summary>
    public static async Task<double> AcceptedAsync(WorkerProcess worker, int events)
    {
        double accepted = 0;
        await Eventually.True(async () =>
        {
            // A scrape takes the worker's time, so they are few.
            await Task.Delay(100);
            accepted = await worker.MetricAsync("streamcal_events_total", "accepted");
            string log = worker.Child.Output;
            bool isSpoilt = log.Contains("deleted unread") || log.Contains("Rejected ");
            return isSpoilt ? throw new InvalidOperationException($"Events were lost or rejected:\n{log}") : accepted >= events;
        });
        return accepted;
    }
}
