namespace StreamCal.Contracts;

/// <summary>Turns a model's probabilities into a prediction set, by one level of an update. Immutable and thread-safe.</summary>
public sealed class PredictionRule
{
    private const int MaxOnStack = 256;

    private readonly Score score;
    private readonly int classCount;

    /// <summary>The rule for <paramref name="alpha"/>, or for the update's first level if that is null.</summary>
    /// <exception cref="ArgumentException">The update has no such level, or its score is unknown to this library.</exception>
    public PredictionRule(ThresholdUpdate update, double? alpha = null)
    {
        ArgumentNullException.ThrowIfNull(update);
        score = Score.Create(update.Score, update.ScoreParameters);
        classCount = update.Classes.Count;
        Level = update.Levels.FirstOrDefault(level => alpha is null || Math.Abs(level.Alpha - alpha.Value) < 1e-12)
            ?? throw new ArgumentException(
                $"The update for '{update.Model}' has no level at alpha {alpha}. Add that alpha to its model.json.");
    }

    /// <summary>The level in use.</summary>
    public Level Level { get; }

    /// <summary>The indices of the classes in the set, in class order. The set may be empty.</summary>
    /// <param name="probabilities">One for each of the update's classes, in its order. They are scaled to sum to 1.</param>
    /// <param name="draw">A uniform number in [0, 1]: from <see cref="Draw"/>, or a random one.</param>
    /// <exception cref="ArgumentException">The values are not probabilities of the update's classes.</exception>
    public int[] Predict(ReadOnlySpan<double> probabilities, double draw) => Predict(probabilities, draw, segment: null);

    /// <summary>The indices of the classes in the set of an event whose segment is known, in class order. The set may be empty.</summary>
    /// <param name="probabilities">One for each of the update's classes, in its order. They are scaled to sum to 1.</param>
    /// <param name="draw">A uniform number in [0, 1]: from <see cref="Draw"/>, or a random one.</param>
    /// <param name="segment">
    /// The event's value of <see cref="ThresholdUpdate.SegmentBy"/>, as the reservoir spells it. A segment with no threshold of its
    /// own, or null, gets the level's.
    /// </param>
    /// <exception cref="ArgumentException">The values are not probabilities of the update's classes.</exception>
    public int[] Predict(ReadOnlySpan<double> probabilities, double draw, string? segment)
    {
        if (probabilities.Length != classCount)
        {
            throw new ArgumentException($"There are {probabilities.Length} probabilities for {classCount} classes.", nameof(probabilities));
        }

        Span<double> normalised = classCount <= MaxOnStack ? stackalloc double[classCount] : new double[classCount];
        Span<double> scores = classCount <= MaxOnStack ? stackalloc double[classCount] : new double[classCount];
        Span<int> set = classCount <= MaxOnStack ? stackalloc int[classCount] : new int[classCount];
        probabilities.CopyTo(normalised);
        if (!Probabilities.TryNormalise(normalised))
        {
            throw new ArgumentException(
                "Probabilities must be 0 or more and sum to 1. If these are logits, apply softmax.", nameof(probabilities));
        }

        score.Compute(normalised, draw, scores);
        double? segmentThreshold = segment is null ? null : Level.Segments?.GetValueOrDefault(segment)?.Threshold;
        int size = 0;
        for (int label = 0; label < classCount; label++)
        {
            bool isInside = segmentThreshold is null ? Level.Admits(label, scores[label]) : Level.Admits(segmentThreshold, scores[label]);
            if (isInside)
            {
                set[size] = label;
                size++;
            }
        }

        return set[..size].ToArray();
    }
}
