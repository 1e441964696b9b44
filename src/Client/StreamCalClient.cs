using System.Text.Json;
using Microsoft.Extensions.Logging;
using StreamCal.Client.Following;
using StreamCal.Client.Sending;
using StreamCal.Contracts;

namespace StreamCal.Client;

/// <summary>
/// Turns one model's probabilities into prediction sets, by its latest update. Every member is thread-safe, and none waits for Kafka.
/// </summary>
public sealed class StreamCalClient
{
    private readonly string[] classes;
    private readonly TimeProvider clock;
    private readonly MessageWriter messages;

    internal StreamCalClient(StreamCalOptions options, TimeProvider clock, ILogger log)
    {
        this.clock = clock;
        classes = [.. options.Classes];
        messages = new MessageWriter(options.FullName, classes);
        Options = options;
        Follower = new ModelFollower(options.FullName, options.Alpha, classes, log);
    }

    /// <summary>The update in force, or null before the first.</summary>
    public ThresholdUpdate? Update => Follower.InForce?.Update;

    /// <summary>Completes when an update is first in force, for a server that would sooner wait than answer with every label.</summary>
    public Task FirstUpdate => Follower.FirstUpdate;

    internal StreamCalOptions Options { get; }

    internal ModelFollower Follower { get; }

    /// <summary>Set while the host runs.</summary>
    internal MessageSender? Sender { get; set; }

    /// <summary>The prediction set for these probabilities. Before the first update it holds every label, which cannot miss.</summary>
    /// <param name="probabilities">One for each of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="id">Makes a randomised score repeatable: the same id gives the same set. Without one, the draw is random.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the classes.</exception>
    public PredictionSet Predict(ReadOnlySpan<double> probabilities, string? id = null) => PredictForSegment(probabilities, null, id);

    /// <summary>The prediction set by a segment's own threshold, or by the model's if the segment has none.</summary>
    /// <param name="probabilities">One for each of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="segment">The value of the model's <c>segment-by</c> feature, or null if it is missing.</param>
    /// <param name="id">Makes a randomised score repeatable: the same id gives the same set. Without one, the draw is random.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the classes.</exception>
    public PredictionSet PredictForSegment(ReadOnlySpan<double> probabilities, string? segment, string? id = null)
    {
        double[] given = Checked(probabilities);
        double draw = string.IsNullOrEmpty(id) ? Random.Shared.NextDouble() : Draw.FromId(id);
        OrderedRule? rule = Follower.InForce;
        int[] admitted = rule?.Predict(given, draw, segment) ?? [.. Enumerable.Range(0, given.Length)];
        int[] set = admitted.Length == 0 && Options.KeepTopLabel
            ? [Array.IndexOf(given, given.Max())]
            : [.. admitted.OrderByDescending(at => given[at]).ThenBy(at => at)];
        return new PredictionSet(set, Array.ConvertAll(set, at => classes[at]), rule?.Update, rule is null ? null : AgeOf(rule.Update));
    }

    /// <summary>
    /// Queues a prediction for the input topic. False if it was dropped, because the queue is full or the host is not running.
    /// </summary>
    /// <param name="features">In the reservoir's column order. NaN is a missing value.</param>
    /// <param name="probabilities">One for each of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="id">A name for the prediction, by which a repeat counts once and a label finds it.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the classes.</exception>
    public bool Log(ReadOnlySpan<double> features, ReadOnlySpan<double> probabilities, string? id = null) =>
        TrySend(messages.Event(features.ToArray(), Checked(probabilities), id, clock.GetUtcNow()));

    /// <summary>
    /// Queues a prediction for the input topic. False if it was dropped, because the queue is full or the host is not running.
    /// </summary>
    /// <param name="features">By column name. Each value is a number, a string, a truth value, or null if it is missing.</param>
    /// <param name="probabilities">One for each of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="id">A name for the prediction, by which a repeat counts once and a label finds it.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the classes.</exception>
    public bool LogNamed(IReadOnlyDictionary<string, object?> features, ReadOnlySpan<double> probabilities, string? id = null)
    {
        ArgumentNullException.ThrowIfNull(features);
        return TrySend(messages.Event(features, Checked(probabilities), id, clock.GetUtcNow()));
    }

    /// <summary>
    /// Queues a prediction's true label, for a model with <c>label-wait</c>. False if it was dropped, as for <see cref="Log"/>.
    /// </summary>
    /// <param name="id">The id that the prediction was logged with.</param>
    /// <param name="label">One of <see cref="StreamCalOptions.Classes"/>.</param>
    /// <param name="set">The labels that this version served, if you kept them. The worker then needs no memory of the event.</param>
    /// <exception cref="ArgumentException">The id is empty, or a label is none of the classes.</exception>
    public bool LogLabel(string id, string label, IEnumerable<string>? set = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(id);
        return TrySend(messages.Label(id, ClassName(label), set?.Select(ClassName).ToArray()));
    }

    internal TimeSpan AgeOf(ThresholdUpdate update)
    {
        TimeSpan age = clock.GetUtcNow() - (update.NewestEvent ?? update.Time);
        return age < TimeSpan.Zero ? TimeSpan.Zero : age;
    }

    private bool TrySend(byte[] message) => Sender?.TrySend(message) == true;

    private string ClassName(string label)
    {
        int index = OrderedRule.IndexOf(classes, label);
        return index >= 0
            ? classes[index]
            : throw new ArgumentException($"{JsonSerializer.Serialize(label)} is none of the classes. Give one of the option Classes.");
    }

    private double[] Checked(ReadOnlySpan<double> probabilities)
    {
        bool areProbabilities = probabilities.Length == classes.Length && Probabilities.TryNormalise(probabilities.ToArray());
        return areProbabilities
            ? probabilities.ToArray()
            : throw new ArgumentException(
                $"Give {classes.Length} probabilities that are 0 or more and sum to 1. If these are logits, apply softmax.",
                nameof(probabilities));
    }
}
