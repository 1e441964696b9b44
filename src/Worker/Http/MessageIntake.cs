using System.Text;
using Confluent.Kafka;
using StreamCal.Formats.KServe;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Streams;

namespace StreamCal.Worker.Http;

/// <summary>Posted messages on their way to the input topic, and the answer to give once they are there.</summary>
internal sealed record Intake(Task Delivery, IntakeAnswer Answer);

/// <summary>Puts posted messages on the input topic.</summary>
internal sealed class MessageIntake(InputProducer producer, Cluster cluster)
{
    private const int MaxErrors = 100;

    /// <summary>Refuses a request before its body is read.</summary>
    public void ThrowIfUnavailable()
    {
        try
        {
            producer.ThrowIfUnavailable();
        }
        catch (KafkaException error)
        {
            throw Refusal(error);
        }
    }

    /// <summary>Bad events go to Kafka too, so that they are counted and rejected like any other.</summary>
    public Intake SendEvents(HttpRequest request, ReadOnlyMemory<byte> body, string name, ModelVersions model)
    {
        Arrival[] arrivals = Arrivals(request, body, name);
        string?[] problems = Array.ConvertAll(arrivals, arrival => MessageCheck.ProblemOf(arrival, model));
        return new Intake(Send(arrivals), AnswerFor(problems));
    }

    /// <summary>Bad labels go no further, since an owner would take one that it cannot read for a rejected event.</summary>
    public Intake SendLabels(HttpRequest request, ReadOnlyMemory<byte> body, string name, ModelVersions model)
    {
        Arrival[] arrivals = Arrivals(request, body, name);
        string?[] problems = Array.ConvertAll(arrivals, arrival => MessageCheck.ProblemOfLabel(arrival, model));
        return new Intake(Send(arrivals.Where((_, at) => problems[at] is null)), AnswerFor(problems));
    }

    public async Task<IntakeAnswer> ConfirmAsync(Intake intake)
    {
        try
        {
            await intake.Delivery;
            return intake.Answer;
        }
        catch (KafkaException error)
        {
            throw Refusal(error);
        }
    }

    private static IntakeAnswer AnswerFor(string?[] problems)
    {
        IntakeError[] errors =
            [.. problems.Index().Where(each => each.Item is not null).Select(each => new IntakeError(each.Index, each.Item!))];
        return new IntakeAnswer(problems.Length - errors.Length, errors.Length, [.. errors.Take(MaxErrors)]);
    }

    private static Arrival[] Arrivals(HttpRequest request, ReadOnlyMemory<byte> body, string name)
    {
        // The key has no version, so that a model's events and labels stay in order on one partition.
        byte[] key = Encoding.UTF8.GetBytes(ModelName.WithoutVersion(name));
        bool isCloudEvent = request.Headers.ContainsKey("ce-type") || CloudEvent.IsStructured(request.ContentType);
        (string, byte[])[] headers =
            [(Addressing.ModelHeader, Encoding.UTF8.GetBytes(name)), .. isCloudEvent ? CloudEventHeaders(request) : []];
        Arrival[] arrivals = [.. (isCloudEvent ? [body] : RequestBodies.Split(body)).Select(value => new Arrival(value, key, headers))];
        return arrivals.All(arrival => arrival.Size <= Arrival.MaxBytes) ? arrivals : throw new BadHttpRequestException(
            $"An event, or a body that is not JSON, is past the limit of {Arrival.MaxBytes:N0} bytes.", 413);
    }

    /// <summary>A CloudEvent's attributes, under the names that they have in Kafka.</summary>
    private static IEnumerable<(string, byte[])> CloudEventHeaders(HttpRequest request) => request.Headers
        .Select(header => (Name: header.Key.ToLowerInvariant(), Value: Encoding.UTF8.GetBytes(header.Value.ToString())))
        .Where(header => header.Name is CloudEvent.ContentType or ['c', 'e', '-', ..])
        .Select(header => (header.Name is ['c', 'e', '-', .. var rest] ? CloudEvent.HeaderPrefix + rest : header.Name, header.Value));

    private Task Send(IEnumerable<Arrival> arrivals)
    {
        // The producer may have filled up while this request waited for memory.
        ThrowIfUnavailable();
        return producer.SendAsync(arrivals);
    }

    private BadHttpRequestException Refusal(KafkaException error)
    {
        string reason = cluster.Kafka.Redact(error.Error.Reason);
        return TrackedProducer.IsRefusal(error.Error)
            ? new($"The input topic refuses a message: {reason}.", 413)
            : new($"Kafka has not taken the events: {reason}. Send them again; those with ids count once.", 503);
    }
}
