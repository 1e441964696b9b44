using System.Numerics.Tensors;
using StreamCal.Core;

namespace StreamCal.Benchmarks.Data;

/// <summary>
/// Seeded data: a Gaussian for each class in a few hidden dimensions, seen through random features, with the exact posterior as the model.
/// Independent features would put every pair of events far apart, which makes narrow kernels diagonal and a solve too easy.
/// </summary>
internal static class Synthetic
{
    private const int Hidden = 8;

    public static Case Make(int classes, int features, int events, int reservoirRows = 3000)
    {
        var random = new Random(classes + features);
        double[][] centres = [.. Enumerable.Range(0, classes).Select(_ => Normals(1.2))];
        double[][] directions = [.. Enumerable.Range(0, features).Select(_ => Normals(1))];
        return new Case("Synthetic", Rows(reservoirRows), Rows(events));

        ReservoirRow[] Rows(int count) => [.. Enumerable.Range(0, count).Select(_ => Row(random.Next(classes)))];

        ReservoirRow Row(int label)
        {
            double[] hidden = Normals(1);
            TensorPrimitives.Add(hidden, centres[label], hidden);
            double[] posterior = Array.ConvertAll(centres, centre => -Math.Pow(TensorPrimitives.Distance<double>(hidden, centre), 2) / 2);
            TensorPrimitives.SoftMax<double>(posterior, posterior);
            return new(Array.ConvertAll(directions, direction => (float)TensorPrimitives.Dot<double>(hidden, direction)), label, posterior);
        }

        double[] Normals(double deviation) => [.. Enumerable.Range(0, Hidden).Select(_ => deviation * Normal())];

        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
    }
}
