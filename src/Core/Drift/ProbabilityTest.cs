using System.Numerics.Tensors;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Drift;

/// <summary>
/// Compares the model's output in the window with that in the reservoir: each class's mean probability, the top probability, and the
/// agreement with the neighbours' votes. Classes in the wrong order, or another model, change these and leave the features as they were.
/// </summary>
internal sealed class ProbabilityTest(Reservoir reservoir, Neighbourhoods own)
{
    private readonly double[] usual = Means([.. reservoir.Rows.Select(row => row.Probabilities)], own);

    /// <summary>
    /// It takes a difference of about 0.1 to be significant, since the bound assumes the greatest variance that shares can have.
    /// That leaves room for a deployed model to differ from the folds that made the reservoir's probabilities.
    /// </summary>
    public (double PValue, double Agreement) Run(Window window, double effectiveSize)
    {
        double[] seen = Means([.. window.Events.Select(item => item.Probabilities)], window.Neighbourhoods);
        double largest = seen.Zip(usual, (now, then) => Math.Abs(now - then)).Max();
        double pValue = Math.Min(1, usual.Length * TwoSampleTests.Bernstein(2 * largest, range: 2, effectiveSize));
        return (pValue, Agreement(usual) > 0 ? Agreement(seen) / Agreement(usual) : 1);
    }

    /// <summary>The neighbours' class beside the likeliest one. Hard traffic lowers both probabilities, so it moves this little.</summary>
    private static double Agreement(double[] means) => means[^1] / means[^2];

    /// <summary>The mean probability of each class, then of the likeliest class, then of the class that the neighbours vote for.</summary>
    private static double[] Means(ReadOnlyMemory<double>[] rows, Neighbourhoods neighbourhoods)
    {
        int classes = rows[0].Length;
        double[] sums = new double[classes + 2];
        for (int item = 0; item < rows.Length; item++)
        {
            ReadOnlySpan<double> probabilities = rows[item].Span;
            TensorPrimitives.Add(sums.AsSpan(0, classes), probabilities, sums);
            sums[classes] += TensorPrimitives.MaxNumber(probabilities);
            sums[classes + 1] += probabilities[neighbourhoods.VotedClass[item]];
        }

        return Array.ConvertAll(sums, sum => sum / rows.Length);
    }
}
