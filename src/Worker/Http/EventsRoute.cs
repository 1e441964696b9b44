using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using StreamCal.Formats;
using StreamCal.Formats.KServe;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;
using StreamCal.Streaming;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;

namespace StreamCal.Worker.Http;

/// <summary>Puts posted events on the input topic. Bad ones go there too, so that they are counted and rejected like any other.</summary>
internal sealed class EventsRoute(ServiceParts parts, WriteGuard guard) : IDisposable
{
    public const int MostBodyBytes = 16 << 20, MostEvents = 10_000;

    private const int MostReasons = 100, MostAtOnce = 16;

    // Bodies are held whole, so only a few are read at a time.
    private readonly SemaphoreSlim turns = new(MostAtOnce);
    private readonly Lock gate = new();
    private Outbox? current;

    public async Task<IResult> PostAsync(HttpContext context)
    {
        string name = (string)context.Request.RouteValues["name"]!;
        IReadOnlyDictionary<string, Model> models = parts.Catalogue.Models;
        if (guard.Refusal(context) is { } refusal)
        {
            return refusal;
        }

        if (!models.ContainsKey(name))
        {
            return Routes.Error(404, Addressing.Unknown(name, models).Message);
        }

        try
        {
            (Task delivery, IResult answer) = await SendAsync(context, models[name]);
            await delivery;
            return answer;
        }
        catch (BadHttpRequestException error)
        {
            return Routes.Error(error.StatusCode, error.StatusCode == 413 ? $"{error.Message} Send smaller batches." : error.Message);
        }
        catch (KafkaException error)
        {
            context.Response.Headers.RetryAfter = "2";
            return Routes.Error(503, $"Kafka has not taken the events: {parts.Cluster.Kafka.Redact(error.Error.Reason)}. "
                + "Send them again; those with ids count once.");
        }
    }

    public void Dispose()
    {
        current?.Dispose();
        turns.Dispose();
    }

    /// <summary>
    /// One object, an array of them, or one on each line. What is none of those stays whole, to be rejected with its reason.
    /// </summary>
    private static List<ReadOnlyMemory<byte>> Split(ReadOnlyMemory<byte> body)
    {
        try
        {
            ReadOnlyMemory<byte> text = LenientJson.Mend(body);
            var json = new Utf8JsonReader(text.Span, new JsonReaderOptions { AllowMultipleValues = true });
            List<ReadOnlyMemory<byte>> items = [];
            while (items.Count <= MostEvents && json.Read())
            {
                if (json.CurrentDepth > 0 || json.TokenType is not (JsonTokenType.StartArray or JsonTokenType.EndArray))
                {
                    int start = (int)json.TokenStartIndex;
                    json.Skip();
                    items.Add(text[start..(int)json.BytesConsumed]);
                }
            }

            return items.Count > 0 || json.TokenType == JsonTokenType.EndArray ? items : [body];
        }
        catch (Exception error) when (error is JsonException or InputException)
        {
            return [body];
        }
    }

    private static string? Fault(Arrival arrival, Model model)
    {
        try
        {
            if (arrival.AsCloudEvent() is { } half)
            {
                model.Check(half);
            }
            else
            {
                model.Decode(arrival);
            }

            return null;
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    private static Arrival[] Arrivals(HttpRequest request, ReadOnlyMemory<byte> body, Model model)
    {
        byte[] name = Encoding.UTF8.GetBytes(model.Name);
        bool isCloudEvent = request.Headers.ContainsKey("ce-type") || CloudEvent.IsStructured(request.ContentType);
        (string, byte[])[] headers =
        [
            (Addressing.ModelHeader, name),
            .. request.Headers
                .Select(header => (Name: header.Key.ToLowerInvariant(), Value: Encoding.UTF8.GetBytes(header.Value.ToString())))
                .Where(header => isCloudEvent && header.Name is CloudEvent.ContentType or ['c', 'e', '-', ..])
                .Select(header =>
                    (header.Name is ['c', 'e', '-', .. var rest] ? CloudEvent.HeaderPrefix + rest : header.Name, header.Value)),
        ];
        Arrival[] arrivals = [.. (isCloudEvent ? [body] : Split(body)).Select(value => new Arrival(value, name, headers))];
        if (arrivals.Length > MostEvents)
        {
            throw new BadHttpRequestException($"The batch is past the limit of {MostEvents:N0} events.", 413);
        }

        return arrivals.All(arrival => arrival.Size <= Arrival.MostBytes) ? arrivals : throw new BadHttpRequestException(
            $"An event, or a body that is not JSON, is past the limit of {Arrival.MostBytes:N0} bytes.", 413);
    }

    private Outbox WorkingOutbox()
    {
        lock (gate)
        {
            if (current is { Failure: not null } failed)
            {
                _ = Task.Run(failed.RetireAsync);
                current = null;
            }

            return current ??= parts.Cluster.NewOutbox(parts.Cluster.Kafka.Producer());
        }
    }

    private async Task<(Task Delivery, IResult Answer)> SendAsync(HttpContext context, Model model)
    {
        await turns.WaitAsync(context.RequestAborted);
        try
        {
            Outbox outbox = WorkingOutbox();
            if (outbox.IsFull || !parts.Cluster.Partitions.IsCompleted)
            {
                throw new KafkaException(
                    new Error(ErrorCode.Local_QueueFull, parts.Cluster.Problem?.TrimEnd('.') ?? "Too many are waiting"));
            }

            using var body = new MemoryStream();
            await context.Request.Body.CopyToAsync(body, context.RequestAborted);
            Arrival[] arrivals = Arrivals(context.Request, body.GetBuffer().AsMemory(0, (int)body.Length), model);
            var faults = arrivals.Select((arrival, index) => new { index, reason = Fault(arrival, model) })
                .Where(each => each.reason is not null)
                .ToList();
            return (
                Task.WhenAll(arrivals.Select(arrival => outbox.SendAsync(parts.Cluster.Topics.Predictions, arrival.ToMessage()))),
                Results.Json(
                    new { accepted = arrivals.Length - faults.Count, rejected = faults.Count, errors = faults.Take(MostReasons) },
                    JsonSerializerOptions.Web,
                    statusCode: faults.Count > 0 && faults.Count == arrivals.Length ? 400 : 202));
        }
        finally
        {
            turns.Release();
        }
    }
}
