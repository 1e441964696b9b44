using System.Text;
using System.Text.Json.Nodes;
using Confluent.Kafka;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>What the input topic holds of <see cref="Traffic"/>'s messages, and so what each model must have counted.</summary>
/// <remarks>Unlike Kafka, the embedded broker stores a retried batch twice. So the log is the measure, and not what was sent.</remarks>
internal sealed class InputLog
{
    private readonly Dictionary<string, int> eventsWithoutIds = [];
    private readonly Dictionary<string, string> modelById = [];
    private readonly HashSet<string> labelledIds = [];
    private readonly Dictionary<string, string> firstHalves = [];

    public InputLog(TestCluster cluster)
    {
        foreach (ConsumeResult<byte[], byte[]> record in cluster.ReadRecords(cluster.Topics.Predictions))
        {
            string value = Encoding.UTF8.GetString(record.Message.Value);
            Values.Add(value);
            if (value.Contains(Traffic.BadMark))
            {
                BadOrigins.Add($"{record.Partition.Value}/{record.Offset.Value}");
            }
            else if (record.Message.Header("ce_type") is { } type)
            {
                AddHalf(record.Message, type);
            }
            else
            {
                Add(JsonNode.Parse(value));
            }
        }
    }

    public HashSet<string> Values { get; } = [];

    /// <summary>The <c>partition/offset</c> of each bad message.</summary>
    public HashSet<string> BadOrigins { get; } = [];

    public int EventsOf(string model) => eventsWithoutIds.GetValueOrDefault(model) + modelById.Values.Count(name => name == model);

    public int LabelsOf(string model) => labelledIds.Count(id => modelById.GetValueOrDefault(id) == model);

    private void AddHalf(Message<byte[], byte[]> message, string type)
    {
        string id = message.Header("ce_id");
        firstHalves.TryAdd(id, type);
        if (firstHalves[id] != type)
        {
            modelById[id] = message.Header("ce_inferenceservicename");
        }
    }

    private void Add(JsonNode message)
    {
        string id = (string)message["id"];
        string model = message["version"] is { } version ? $"{message["model"]}@{version}" : (string)message["model"];
        if (message["features"] is null)
        {
            labelledIds.Add(id);
        }
        else if (id is null)
        {
            eventsWithoutIds[model] = eventsWithoutIds.GetValueOrDefault(model) + 1;
        }
        else
        {
            modelById[id] = model;
        }
    }
}
