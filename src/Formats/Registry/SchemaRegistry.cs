using System.Buffers.Binary;
using System.Collections.Concurrent;

namespace StreamCal.Formats.Registry;

/// <summary>
/// Turns messages in Confluent's framing, a zero byte and a schema's id before Avro or JSON, into plain JSON. Each is read with the
/// schema that it was written with, and then by name, so a schema may evolve at any time. Threads can share it.
/// </summary>
internal sealed class SchemaRegistry : IDisposable
{
    private const int HeaderBytes = 5, MaxSchemas = 1_000;

    private static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(250), LastRetry = TimeSpan.FromSeconds(5);

    // A registry that has just been restored, or a replica that lags, may come to know an id.
    private static readonly TimeSpan RefusalLifetime = TimeSpan.FromSeconds(5);

    private readonly RegistryClient client;
    private readonly TimeProvider clock;
    private readonly Action<string> warn;
    private readonly ConcurrentDictionary<int, Lookup> lookups = new();
    private readonly CancellationTokenSource stopping = new();
    private readonly Lock gate = new();
    private string? problem;

    /// <param name="settings">How to reach the registry.</param>
    /// <param name="clock">Times the retries.</param>
    /// <param name="warn">Told when the registry stops answering, or gives another cause. It is never told a secret.</param>
    /// <exception cref="InputException">The URL or the file of certificates cannot be used.</exception>
    public SchemaRegistry(RegistrySettings settings, TimeProvider clock, Action<string> warn)
    {
        client = new RegistryClient(settings);
        this.clock = clock;
        this.warn = warn;
    }

    /// <summary>Why messages are waiting for the registry, or null if its last answer was a sound one.</summary>
    public string? Problem => Volatile.Read(ref problem);

    /// <summary>JSON never starts with a zero byte.</summary>
    public static bool IsFramed(ReadOnlySpan<byte> value) => value.Length >= HeaderBytes && value[0] == 0;

    /// <summary>
    /// Never blocks. It is false while the message's schema is being fetched, which lasts as long as the registry is down.
    /// Then call again once <paramref name="wait"/> has ended; it never fails.
    /// </summary>
    /// <exception cref="InputException">The message is rejected.</exception>
    public bool TryToJson(ReadOnlyMemory<byte> value, out byte[] json, out Task wait)
    {
        int id = BinaryPrimitives.ReadInt32BigEndian(value.Span[1..]);
        if (id < 0)
        {
            // A registry may answer such an id with an error that looks like an outage, and the partition would then wait for ever.
            throw new InputException("The message starts with a zero byte and has no schema id after it. Send JSON, or framed Avro.");
        }

        Lookup lookup = lookups.TryGetValue(id, out Lookup? known) && !HasExpired(known) ? known : StartLookup(id);
        wait = lookup.Schema;
        if (!lookup.Schema.IsCompleted)
        {
            json = [];
            return false;
        }

        WriterSchema schema = lookup.Schema.Result;
        if (schema.Refusal is { } refusal)
        {
            // The lifetime starts here, so that a caller who is slow to come back still gets its answer.
            Interlocked.CompareExchange(ref lookup.FirstRefused, clock.GetTimestamp(), 0);
            throw new InputException(refusal);
        }

        json = schema.ToJson(value.Span[HeaderBytes..]);
        return true;
    }

    public void Dispose()
    {
        stopping.Cancel();
        client.Dispose();
    }

    private bool HasExpired(Lookup lookup) =>
        Volatile.Read(ref lookup.FirstRefused) is not 0 and var since && clock.GetElapsedTime(since) > RefusalLifetime;

    private Lookup StartLookup(int id)
    {
        lock (gate)
        {
            if (lookups.TryGetValue(id, out Lookup? started) && !HasExpired(started))
            {
                return started;
            }

            if (lookups.Count >= MaxSchemas)
            {
                Evict();
            }

            var lookup = new Lookup(Task.Run(() => FetchAsync(id)));
            lookups[id] = lookup;
            return lookup;
        }
    }

    /// <summary>Drops half of the answers, refusals first, so that a flood of unknown ids does not push out the schemas in use.</summary>
    private void Evict()
    {
        IEnumerable<int> ids = lookups.Where(each => each.Value.Schema.IsCompleted)
            .OrderBy(each => each.Value.Schema.Result.Refusal is null)
            .Select(each => each.Key);
        foreach (int id in ids.Take(MaxSchemas / 2).ToArray())
        {
            lookups.TryRemove(id, out _);
        }
    }

    private async Task<WriterSchema> FetchAsync(int id)
    {
        TimeSpan pause = FirstRetry;
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                WriterSchema schema = await client.FetchAsync(id).WaitAsync(stopping.Token);
                Volatile.Write(ref problem, null);
                return schema;
            }
            catch (Exception error)
            {
                Report(client.Explain(error));
            }

            await Task.Delay(pause, clock, stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            pause = 2 * pause < LastRetry ? 2 * pause : LastRetry;
        }

        return WriterSchema.Abandoned;
    }

    private void Report(string cause)
    {
        if (!stopping.IsCancellationRequested && Interlocked.Exchange(ref problem, cause) != cause)
        {
            warn(cause);
        }
    }

    private sealed class Lookup(Task<WriterSchema> schema)
    {
        /// <summary>The clock's timestamp when a message was first rejected for it, or 0.</summary>
        public long FirstRefused;

        public Task<WriterSchema> Schema => schema;
    }
}
