namespace StreamCal.Core.Tests.Helpers;

/// <summary>Seeded data with a known truth: one unit Gaussian for each class, and a model that gives the exact posterior.</summary>
internal sealed class Blobs
{
    private readonly Random random;
    private readonly double[][] centres;

    /// <summary>The centres lie about <paramref name="spread"/> from the origin, so it sets how easy the problem is.</summary>
    public Blobs(int classes = 3, int features = 4, double spread = 1.5, int seed = 1)
    {
        random = new Random(seed);
        centres = [.. Enumerable.Range(0, classes).Select(_ => Normals(features, spread / Math.Sqrt(features)))];
    }

    public static Reservoir ReservoirOf(IReadOnlyList<WindowEvent> events, bool withProbabilities = true) => new(
        [.. Enumerable.Range(0, events[0].Features.Length).Select(k => $"x{k}")],
        [.. Enumerable.Range(0, events[0].Probabilities.Length).Select(label => $"c{label}")],
        [.. events.Select(item => new ReservoirRow(item.Features, item.Label.Value, withProbabilities ? item.Probabilities : default))]);

    public Reservoir Reservoir(int rows = 400, bool withProbabilities = true) => ReservoirOf(Events(rows), withProbabilities);

    /// <summary>Labelled events. The model knows nothing of <paramref name="mix"/>, the share of each class.</summary>
    public WindowEvent[] Events(int count, double[] mix = null) => [.. Enumerable.Range(0, count).Select(_ => Event(Label(mix)))];

    private int Label(double[] mix)
    {
        double left = random.NextDouble();
        int label = 0;
        while (label < centres.Length - 1 && (left -= mix?[label] ?? 1.0 / centres.Length) > 0)
        {
            label++;
        }

        return label;
    }

    private WindowEvent Event(int label)
    {
        float[] features = [.. Normals(centres[label].Length, 1).Select((noise, k) => (float)(centres[label][k] + noise))];
        double[] logits = [.. centres.Select(centre => -centre.Select((mean, k) => Math.Pow(features[k] - mean, 2)).Sum() / 2)];
        double top = logits.Max(), total = logits.Sum(logit => Math.Exp(logit - top));
        return new(features, Array.ConvertAll(logits, logit => Math.Exp(logit - top) / total), random.NextDouble()) { Label = label };
    }

    private double[] Normals(int count, double deviation) =>
    [
        .. Enumerable.Range(0, count)
            .Select(_ => deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble())),
    ];
}
