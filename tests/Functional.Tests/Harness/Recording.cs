using System.IO.Compression;
using System.Text.Json;
using Confluent.Kafka;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>A stopped deployment in a folder: its models, every record of its topics, and its groups' offsets.</summary>
internal sealed record Recording(int Partitions, ModelPlan[] Plans, long[] RouterOffsets, long[] OwnerOffsets)
{
    private const string Index = "recording.json";

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static void Save(string folder, TestCluster cluster, TempFolder models, ModelPlan[] plans)
    {
        if (Directory.Exists(folder))
        {
            throw new IOException($"{folder} exists, and a fixture is never written again. Name another folder.");
        }

        CopyFolder(models.Root, Path.Combine(folder, "models"));
        var recording = new Recording(cluster.Partitions, plans, cluster.Routers.Committed(), cluster.Owners.Committed());
        File.WriteAllText(Path.Combine(folder, Index), JsonSerializer.Serialize(recording, Json) + "\n");
        foreach ((string file, string topic) in Files(folder, cluster))
        {
            using var packed = new GZipStream(File.Create(file), CompressionLevel.SmallestSize);
            JsonSerializer.Serialize(packed, cluster.ReadRecords(topic).Select(StoredRecord.Of), Json);
        }
    }

    public static Recording Read(string folder) =>
        JsonSerializer.Deserialize<Recording>(File.ReadAllText(Path.Combine(folder, Index)), Json);

    /// <summary>Puts the deployment on empty topics, each record at the offset that it had.</summary>
    public async Task RestoreAsync(string folder, TestCluster cluster, TempFolder models)
    {
        CopyFolder(Path.Combine(folder, "models"), models.Root);
        foreach ((string file, string topic) in Files(folder, cluster))
        {
            using var packed = new GZipStream(File.OpenRead(file), CompressionMode.Decompress);
            StoredRecord[] records = JsonSerializer.Deserialize<StoredRecord[]>(packed, Json);
            await Task.WhenAll(records.Select(record => record.SendAsync(cluster.Producer, topic)));
        }

        await Task.WhenAll(
            cluster.Routers.ResetAsync(partition => RouterOffsets[partition]),
            cluster.Owners.ResetAsync(partition => OwnerOffsets[partition]));
    }

    private static (string File, string Topic)[] Files(string folder, TestCluster cluster) =>
    [
        (Path.Combine(folder, "predictions.json.gz"), cluster.Topics.Predictions),
        (Path.Combine(folder, "routed.json.gz"), cluster.Topics.Routed),
        (Path.Combine(folder, "state.json.gz"), cluster.Topics.State),
        (Path.Combine(folder, "thresholds.json.gz"), cluster.Topics.Thresholds),
        (Path.Combine(folder, "rejected.json.gz"), cluster.Topics.Rejected),
    ];

    private static void CopyFolder(string from, string to)
    {
        foreach (string file in Directory.EnumerateFiles(from, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    private sealed record StoredHeader(string Name, byte[] Value);

    private sealed record StoredRecord(int Partition, long Offset, long Timestamp, byte[] Key, byte[] Value, StoredHeader[] Headers)
    {
        public static StoredRecord Of(ConsumeResult<byte[], byte[]> record)
        {
            Message<byte[], byte[]> message = record.Message;
            StoredHeader[] headers = [.. message.Headers.Select(header => new StoredHeader(header.Key, header.GetValueBytes()))];
            return new(record.Partition, record.Offset, message.Timestamp.UnixTimestampMs, message.Key, message.Value, headers);
        }

        public async Task SendAsync(IProducer<byte[], byte[]> producer, string topic)
        {
            var message = new Message<byte[], byte[]>
            {
                Key = Key,
                Value = Value,
                Headers = [],
                Timestamp = new(Timestamp, TimestampType.CreateTime),
            };
            Array.ForEach(Headers, header => message.Headers.Add(header.Name, header.Value));
            DeliveryResult<byte[], byte[]> stored = await producer.ProduceAsync(new TopicPartition(topic, Partition), message);
            if (stored.Offset != Offset)
            {
                throw new InvalidOperationException($"{topic} took the record of offset {Offset} at {stored.Offset}.");
            }
        }
    }
}
