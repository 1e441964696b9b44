using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>Seeded events, labels and bad messages on every partition. It remembers each message that was acknowledged.</summary>
/// <remarks>One thread sends; acknowledgements come on others.</remarks>
internal sealed class Traffic(TestCluster cluster, IReadOnlyList<ModelPlan> plans, int seed)
{
    public const string BadMark = "bad-message", CallType = "org.kubeflow.serving.inference.";

    // An update counts the newest 1,000 labels, so up to there a lost or doubled one shows. At this rate they last a long soak.
    private const int MaxLabels = 990, LabelEvery = 14;
    private const int WaitingResponses = 20, WaitingLabels = 20;

    private readonly Random random = new(seed);
    private readonly ConcurrentQueue<string> acknowledged = [];
    private readonly List<Task> sends = [];
    private readonly Queue<Action> responses = [], labels = [];
    private readonly Dictionary<string, int> labelCounts = [];
    private long serial;

    /// <summary>The values of the messages that Kafka, or a worker's route, has taken.</summary>
    public IReadOnlyCollection<string> Acknowledged => acknowledged;

    /// <summary>Sends this many events to each model. The last few responses and labels are kept back, to come late.</summary>
    public void Send(int events)
    {
        for (int round = 0; round < events; round++)
        {
            foreach (ModelPlan plan in plans)
            {
                SendEvent(plan);
            }
        }

        Release(responses, WaitingResponses);
        Release(labels, WaitingLabels);
        sends.RemoveAll(send => send.IsCompletedSuccessfully);
    }

    /// <summary>Sends the responses and labels that were kept back.</summary>
    public void SendLate()
    {
        Release(responses, keep: 0);
        Release(labels, keep: 0);
    }

    /// <summary>Sends an event through a worker's route, which may be down or refuse it.</summary>
    public void Post(WorkerProcess worker, ModelPlan plan) => sends.Add(PostAsync(worker, plan, Event(plan, Flower.Draw(random), NewId())));

    public void SendBad(int count)
    {
        for (int at = 0; at < count; at++)
        {
            string id = $"{BadMark}-{NewId()}";
            ModelPlan plan = plans[random.Next(plans.Count)];
            JsonObject message = Event(plan, Flower.Draw(random), id);
            message["id"] = id;
            Produce(Spoil(message, id));
        }
    }

    /// <summary>Completes when every message so far is acknowledged or refused.</summary>
    public Task FlushAsync() => Task.WhenAll(sends);

    private static void Release(Queue<Action> waiting, int keep)
    {
        while (waiting.Count > keep)
        {
            waiting.Dequeue()();
        }
    }

    private static JsonObject Event(ModelPlan plan, Flower flower, string id)
    {
        var message = new JsonObject
        {
            ["model"] = plan.Model,
            ["features"] = JsonSerializer.SerializeToNode(flower.Features()),
            ["probabilities"] = JsonSerializer.SerializeToNode(flower.Probabilities()),
        };
        if (plan.Version is not null)
        {
            message["version"] = plan.Version;
        }

        if (plan.HasIds)
        {
            message["id"] = id;
        }

        if (plan.Method == "supervised")
        {
            message["label"] = flower.Label;
        }

        return message;
    }

    private string NewId() => $"e{seed}-{serial++}";

    private string Spoil(JsonObject message, string id)
    {
        switch (random.Next(4))
        {
            case 0:
                return $"{{\"id\":\"{id}\",\"features\":[1,";
            case 1:
                message["model"] = "nobody";
                break;
            case 2:
                message["probabilities"] = new JsonArray(5, -1, 2);
                break;
            default:
                message["features"] = new JsonArray(1);
                break;
        }

        return message.ToJsonString();
    }

    private void SendEvent(ModelPlan plan)
    {
        Flower flower = Flower.Draw(random);
        string id = NewId();
        if (plan.IsKServe)
        {
            SendHalf(plan, id, "request", new { instances = new[] { flower.Features() } });
            responses.Enqueue(() => SendHalf(plan, id, "response", new { predictions = new[] { flower.Probabilities() } }));
            return;
        }

        JsonObject message = Event(plan, flower, id);
        if (random.Next(50) == 0)
        {
            message["features"]["y"] = null;
        }

        Produce(message.ToJsonString());
        if (plan.HasLateLabels && random.Next(LabelEvery) == 0 && labelCounts.GetValueOrDefault(plan.Name) < MaxLabels)
        {
            labelCounts[plan.Name] = labelCounts.GetValueOrDefault(plan.Name) + 1;
            QueueLabel(plan, flower, id);
        }
    }

    /// <summary>Some labels come at once, and so can pass their event on another partition. Some come twice.</summary>
    private void QueueLabel(ModelPlan plan, Flower flower, string id)
    {
        string label = JsonSerializer.Serialize(new { model = plan.Model, id, label = flower.Label });
        int kind = random.Next(4);
        if (kind < 2)
        {
            Produce(label);
        }

        if (kind > 0)
        {
            labels.Enqueue(() => Produce(label));
        }
    }

    private void SendHalf(ModelPlan plan, string id, string half, object body) => Produce(
        JsonSerializer.Serialize(body), ("ce_type", CallType + half), ("ce_id", id), ("ce_inferenceservicename", plan.Model));

    private void Produce(string value, params (string Name, string Value)[] headers) =>
        sends.Add(RecordAsync(cluster.SendAsync($"customer-{random.Next()}", value, headers), value));

    private async Task RecordAsync(Task delivery, string value)
    {
        try
        {
            await delivery;
            acknowledged.Enqueue(value);
        }
        catch (Confluent.Kafka.KafkaException)
        {
            // A request that the broker is told to fail can be this producer's. Nothing is promised of such a message.
        }
    }

    private async Task PostAsync(WorkerProcess worker, ModelPlan plan, JsonObject message)
    {
        string value = message.ToJsonString();
        try
        {
            using var content = new StringContent(value, Encoding.UTF8, "application/json");
            using HttpResponseMessage answer = await worker.Http.PostAsync($"/v1/models/{plan.Model}/events", content);
            if (answer.StatusCode == HttpStatusCode.Accepted)
            {
                acknowledged.Enqueue(value);
            }
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            // The worker was killed or frozen before it answered.
        }
    }
}
