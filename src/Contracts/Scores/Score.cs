namespace StreamCal.Contracts;

/// <summary>Says how badly each label fits an event. The prediction set is the labels that score at most the threshold.</summary>
public abstract class Score
{
    private static readonly OrderedDictionary<string, Func<ScoreParameters, Score>> Known = new()
    {
        ["aps"] = given => new ApsScore(given),
        ["lac"] = _ => new LacScore(),
        ["raps"] = given => new RapsScore(given),
        ["saps"] = given => new SapsScore(given),
    };

    private protected Score(string name, ScoreParameters? parameters)
    {
        Name = name;
        Parameters = parameters;
    }

    /// <summary>The names that <see cref="Create"/> knows.</summary>
    public static IReadOnlyList<string> Names => Known.Keys;

    /// <summary>The score's name, as in an update.</summary>
    public string Name { get; }

    /// <summary>The parameters in force, defaults filled in. Null for a score that has none.</summary>
    public ScoreParameters? Parameters { get; }

    /// <summary>The score of this name. Parameters that it does not have are ignored.</summary>
    /// <exception cref="ArgumentException">The name is unknown, or a parameter is negative or not finite.</exception>
    public static Score Create(string name, ScoreParameters? parameters = null)
    {
        if (!Known.TryGetValue(name, out Func<ScoreParameters, Score>? create))
        {
            throw new ArgumentException($"The score '{name}' is unknown. Use one of {string.Join(", ", Names)}.");
        }

        return parameters is { RankPenalty: < 0 or double.PositiveInfinity or double.NaN } or { FreeRanks: < 0 }
            ? throw new ArgumentException("The rank penalty and the free ranks must be finite, and 0 or more.")
            : create(parameters ?? new ScoreParameters());
    }

    /// <summary>Scores every label of one event. Labels of equal probability get equal scores.</summary>
    /// <param name="probabilities">The model's probabilities, which sum to 1.</param>
    /// <param name="draw">The event's uniform number in [0, 1]; see <see cref="Draw"/>.</param>
    /// <param name="scores">Receives one score for each probability.</param>
    public void Compute(ReadOnlySpan<double> probabilities, double draw, Span<double> scores)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(scores.Length, probabilities.Length);
        Fill(probabilities, Parameters?.Randomized == false ? 1 : draw, scores);
    }

    private protected abstract void Fill(ReadOnlySpan<double> probabilities, double draw, Span<double> scores);
}
