using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamCal.Client.Following;
using StreamCal.Client.Logging;
using StreamCal.Contracts;

namespace StreamCal.Client;

/// <summary>
/// Turns one model's probabilities into prediction sets, by its latest update. Every member is thread-safe, and none waits for Kafka.
/// </summary>
public sealed class StreamCalClient
{
    private readonly string[] classes;
    private readonly byte[] key;
    private readonly TimeProvider clock;
    private readonly ILogger log;
    private readonly TaskCompletionSource firstUpdate = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock gate = new();
    private volatile Threshold? threshold;
    private Threshold? newest;
    private bool caughtUp;

    internal StreamCalClient(StreamCalOptions options, TimeProvider clock, ILogger log)
    {
        (Options, this.clock, this.log) = (options, clock, log);
        (classes, key) = ([.. options.Classes], Encoding.UTF8.GetBytes(options.Model));
    }

    /// <summary>The update in force, or null before the first.</summary>
    public ThresholdUpdate? Update => threshold?.Update;

    /// <summary>Completes when an update is first in force, for a server that would sooner wait than answer with every label.</summary>
    public Task FirstUpdate => firstUpdate.Task;

    internal StreamCalOptions Options { get; }

    /// <summary>Set while the host runs.</summary>
    internal PredictionLog? Predictions { get; set; }

    /// <summary>The prediction set for these probabilities. Before the first update it holds every label, which cannot miss.</summary>
    /// <param name="probabilities">One for each of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="id">Makes a randomised score repeatable: the same id gives the same set. Without one, the draw is random.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the classes.</exception>
    public PredictionSet Predict(ReadOnlySpan<double> probabilities, string? id = null)
    {
        double[] given = Checked(probabilities);
        Threshold? now = threshold;
        int[] set = now?.Predict(given, string.IsNullOrEmpty(id) ? Random.Shared.NextDouble() : Draw.FromId(id))
            ?? [.. Enumerable.Range(0, given.Length)];
        set = set.Length == 0 && Options.KeepTopLabel
            ? [Array.IndexOf(given, given.Max())]
            : [.. set.OrderByDescending(at => given[at]).ThenBy(at => at)];
        TimeSpan? age = clock.GetUtcNow() - now?.Update.Time;
        return new PredictionSet(set, Array.ConvertAll(set, at => classes[at]), now?.Update, age < TimeSpan.Zero ? TimeSpan.Zero : age);
    }

    /// <summary>
    /// Queues a prediction for the input topic. False if it was dropped, because the queue is full or the host is not running.
    /// </summary>
    /// <param name="features">In the reservoir's column order. NaN is a missing value.</param>
    /// <param name="probabilities">One for each of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="id">A name for the prediction, by which a repeat counts once.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the classes.</exception>
    public bool Log(ReadOnlySpan<double> features, ReadOnlySpan<double> probabilities, string? id = null) =>
        Log(features.ToArray(), PredictionLog.WriteList, probabilities, id);

    /// <summary>
    /// Queues a prediction for the input topic. False if it was dropped, because the queue is full or the host is not running.
    /// </summary>
    /// <param name="features">By column name. Each value is a number, a string, a truth value, or null if it is missing.</param>
    /// <param name="probabilities">One for each of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="id">A name for the prediction, by which a repeat counts once.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the classes.</exception>
    public bool LogNamed(IReadOnlyDictionary<string, object?> features, ReadOnlySpan<double> probabilities, string? id = null) =>
        Log(features ?? throw new ArgumentNullException(nameof(features)), PredictionLog.WriteNamed, probabilities, id);

    internal void Receive(Message<byte[], byte[]> message)
    {
        try
        {
            ThresholdUpdate? update = message.Key.AsSpan().SequenceEqual(key) ? ThresholdUpdate.FromJson(message.Value) : null;
            if (update?.Sequence > (newest?.Update.Sequence ?? long.MinValue))
            {
                lock (gate)
                {
                    newest = new Threshold(update, Options.Alpha, classes);
                    PutInForce();
                }
            }
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            log.UnusableUpdate(Options.Model, error.Message);
        }
    }

    /// <summary>Until the topic is read to its end, its updates are history.</summary>
    internal void CatchUp()
    {
        lock (gate)
        {
            caughtUp = true;
            PutInForce();
        }
    }

    internal void Warn(string reason) => log.KafkaProblem(Options.Model, reason);

    private void PutInForce()
    {
        if (caughtUp && newest is not null)
        {
            threshold = newest;
            firstUpdate.TrySetResult();
        }
    }

    private bool Log<T>(T features, Action<Utf8JsonWriter, T> write, ReadOnlySpan<double> probabilities, string? id)
    {
        IEnumerable<(string, double)> named = classes.Zip(Checked(probabilities));
        byte[] message = PredictionLog.ToJson(Options.Model, id, clock.GetUtcNow(), json => write(json, features), named);
        return Predictions?.TrySend(message) == true;
    }

    private double[] Checked(ReadOnlySpan<double> probabilities) =>
        probabilities.Length == classes.Length && Probabilities.TryNormalise(probabilities.ToArray()) ? probabilities.ToArray()
        : throw new ArgumentException(
            $"Give {classes.Length} probabilities that are 0 or more and sum to 1. If these are logits, apply softmax.",
            nameof(probabilities));
}
