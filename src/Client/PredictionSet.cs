using StreamCal.Contracts;

namespace StreamCal.Client;

/// <summary>The labels that one prediction could have, and how far to trust the threshold behind them.</summary>
public sealed class PredictionSet
{
    internal PredictionSet(int[] indices, string[] labels, ThresholdUpdate? update, TimeSpan? age)
    {
        Indices = indices;
        Labels = labels;
        Update = update;
        Age = age;
    }

    /// <summary>The places of the labels in <see cref="StreamCalOptions.Classes"/>, the most likely first. It may be empty.</summary>
    public IReadOnlyList<int> Indices { get; }

    /// <summary>The names of the labels, the most likely first.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>The update whose threshold was used. Before the first it is null, and the set holds every label.</summary>
    public ThresholdUpdate? Update { get; }

    /// <summary>What that update has to say, the gravest first.</summary>
    public IReadOnlyList<Finding> Findings => Update?.Findings ?? [];

    /// <summary>
    /// How long ago the newest event behind the threshold arrived, or the update was made if it rests on none. It grows while the
    /// model is quiet, its events are rejected, or the workers lag or are down.
    /// </summary>
    public TimeSpan? Age { get; }
}
