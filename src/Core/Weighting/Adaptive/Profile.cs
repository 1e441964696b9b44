using System.Numerics.Tensors;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>
/// The few numbers by which <see cref="MixTest"/> describes an event: its most relevant features, the posteriors of the commonest
/// classes, and a mark for the band of confidence that its top probability falls in.
/// </summary>
internal sealed class Profile
{
    public const int Bands = 5;

    // Each further number adds as much noise as the first, and less signal.
    private const int MaxFeatures = 40, MaxClasses = 40;

    private readonly Embedding embedding;
    private readonly int[] features, classes;
    private readonly double[] bandEdges;

    public Profile(Reservoir reservoir, Embedding embedding, LabelMatrix probabilities)
    {
        this.embedding = embedding;
        features = IndexesOfGreatest(embedding.Relevance, MaxFeatures);
        classes = IndexesOfGreatest(reservoir.ClassShares, MaxClasses);
        double[] tops = probabilities.RowMaxima()[..reservoir.Count];
        Array.Sort(tops);
        bandEdges = [.. Enumerable.Range(1, Bands - 1).Select(band => tops[band * tops.Length / Bands])];
    }

    /// <summary>How many of the numbers are features. They come first.</summary>
    public int FeatureCount => features.Length;

    public int Length => FirstBand + Bands;

    private int FirstBand => features.Length + classes.Length;

    public int[] BandsOf(LabelMatrix probabilities) => Array.ConvertAll(probabilities.RowMaxima(), top =>
    {
        int band = 0;
        foreach (double edge in bandEdges)
        {
            band += top > edge ? 1 : 0;
        }

        return band;
    });

    /// <summary>The profile of each row, with one column for each number.</summary>
    public LabelMatrix OfEach(ReservoirRow[] rows, LabelMatrix posteriors, int[] bands)
    {
        var profiles = new LabelMatrix(rows.Length, Length);
        float[] point = new float[embedding.Dimension];
        for (int row = 0; row < rows.Length; row++)
        {
            embedding.Apply(rows[row].Features.Span, point);
            for (int k = 0; k < features.Length; k++)
            {
                profiles[row, k] = point[features[k]];
            }

            profiles[row, FirstBand + bands[row]] = 1;
        }

        for (int k = 0; k < classes.Length; k++)
        {
            posteriors.Column(classes[k]).CopyTo(profiles.Column(features.Length + k));
        }

        return profiles;
    }

    /// <summary>The mean profile of the last of the <paramref name="events"/>: as many as there are posteriors for.</summary>
    public double[] MeanOf(IReadOnlyList<WindowEvent> events, LabelMatrix posteriors, double[] bandShares)
    {
        float[] point = new float[embedding.Dimension], sum = new float[embedding.Dimension];
        for (int item = events.Count - posteriors.Events; item < events.Count; item++)
        {
            embedding.Apply(events[item].Features.Span, point);
            TensorPrimitives.Add(sum, point, sum);
        }

        double[] classMeans = posteriors.ColumnMeans();
        return
        [
            .. Array.ConvertAll(features, k => (double)sum[k] / posteriors.Events),
            .. Array.ConvertAll(classes, label => classMeans[label]),
            .. bandShares,
        ];
    }

    private static int[] IndexesOfGreatest(double[] values, int count) =>
        [.. Enumerable.Range(0, values.Length).OrderByDescending(at => values[at]).Take(count)];
}
