using StreamCal.Core.Reservoirs;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Levels;

/// <summary>One value of the feature that a model is segmented by, and the places in the window of the events that have it.</summary>
internal sealed record Segment(string Name, int[] Events);

/// <summary>Splits windows by the value of one text feature, which is one-hot encoded as <c>name=value</c>.</summary>
internal sealed class Segmentation
{
    /// <summary>Each segment adds to every update, and becomes a metric's label.</summary>
    public const int MaxSegments = 100;

    private readonly int[] columns;
    private readonly string[] names;

    public Segmentation(Reservoir reservoir, string feature)
    {
        columns = reservoir.ColumnsOfText(feature);
        names = Array.ConvertAll(columns, column => reservoir.FeatureNames[column][(feature.Length + 1)..]);
    }

    /// <summary>The most common segments, the largest first. An event whose value is missing or unseen is in none.</summary>
    public Segment[] Of(Window window) =>
    [
        .. Enumerable.Range(0, window.Size)
            .GroupBy(item => ValueOf(window.Events[item].Features.Span))
            .Where(group => group.Key >= 0)
            .Select(group => new Segment(names[group.Key], [.. group]))
            .OrderByDescending(segment => segment.Events.Length)
            .ThenBy(segment => segment.Name, StringComparer.Ordinal)
            .DistinctBy(segment => segment.Name)
            .Take(MaxSegments),
    ];

    private int ValueOf(ReadOnlySpan<float> features)
    {
        for (int value = 0; value < columns.Length; value++)
        {
            if (features[columns[value]] == 1)
            {
                return value;
            }
        }

        return -1;
    }
}
