using System.Text.Json;
using System.Threading.RateLimiting;
using StreamCal.Formats;
using StreamCal.Formats.Values;
using StreamCal.Streaming.Memory;

namespace StreamCal.Worker.Http;

/// <summary>Reads request bodies, which are held whole, so only as many at a time as there is memory for.</summary>
internal sealed class RequestBodies : IDisposable
{
    public const int MaxBytes = 16 << 20;
    public const int MaxItems = 10_000;

    // A body is there as it came, as the messages made of it, and in the producer's queue.
    private const int CopiesOfBody = 3;
    private const int Kilobyte = 1 << 10;

    private readonly ConcurrencyLimiter kilobytes;

    public RequestBodies(MemoryBudget memory) => kilobytes = new(new ConcurrencyLimiterOptions
    {
        // There is always room for the largest body and some small ones, so that one slow sender holds up no other.
        PermitLimit = (int)(Math.Max(memory.RequestBytes / CopiesOfBody, MaxBytes * 3L / 2) / Kilobyte),
        QueueLimit = int.MaxValue / 2,
    });

    /// <summary>One object, an array of them, or one on each line. Anything else stays whole, to be rejected.</summary>
    public static List<ReadOnlyMemory<byte>> Split(ReadOnlyMemory<byte> body)
    {
        List<ReadOnlyMemory<byte>> items = TrySplit(body) ?? [body];
        return items.Count <= MaxItems
            ? items
            : throw new BadHttpRequestException($"The batch is past the limit of {MaxItems:N0} events.", 413);
    }

    /// <summary>The body's memory counts as in use until <paramref name="use"/> returns.</summary>
    public async Task<T> ReadAsync<T>(HttpRequest request, Func<ReadOnlyMemory<byte>, T> use)
    {
        CancellationToken aborted = request.HttpContext.RequestAborted;
        int bytes = (int)Math.Min(request.ContentLength ?? MaxBytes, MaxBytes);
        using RateLimitLease lease = await kilobytes.AcquireAsync((bytes / Kilobyte) + 1, aborted);
        if (!lease.IsAcquired)
        {
            throw new BadHttpRequestException("Too many requests are waiting. Send it again.", 503);
        }

        using var body = new MemoryStream(request.ContentLength <= MaxBytes ? bytes : 0);
        await request.Body.CopyToAsync(body, aborted);
        return use(body.GetBuffer().AsMemory(0, (int)body.Length));
    }

    public void Dispose() => kilobytes.Dispose();

    private static List<ReadOnlyMemory<byte>>? TrySplit(ReadOnlyMemory<byte> body)
    {
        try
        {
            ReadOnlyMemory<byte> text = LenientJson.Normalize(body);
            var json = new Utf8JsonReader(text.Span, new JsonReaderOptions { AllowMultipleValues = true });
            List<ReadOnlyMemory<byte>> items = [];
            while (items.Count <= MaxItems && json.Read())
            {
                if (json.CurrentDepth > 0 || json.TokenType is not (JsonTokenType.StartArray or JsonTokenType.EndArray))
                {
                    int start = (int)json.TokenStartIndex;
                    json.Skip();
                    items.Add(text[start..(int)json.BytesConsumed]);
                }
            }

            return items.Count > 0 || json.TokenType == JsonTokenType.EndArray ? items : null;
        }
        catch (Exception error) when (error is JsonException or InputException)
        {
            return null;
        }
    }
}
