using System.Numerics.Tensors;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>Corrects posteriors for a window whose class mix is not the reservoir's (Saerens, Latinne and Decaestecker, 2002).</summary>
internal static class ClassMix
{
    private const int MaxRounds = 100;
    private const double Tolerance = 1e-6;

    public static LabelMatrix Correct(LabelMatrix posteriors, Reservoir reservoir)
    {
        int events = posteriors.Events, classes = posteriors.Classes;
        double[] usual = [.. reservoir.ClassCounts.Select(count => (count + 1e-9) / reservoir.Count)];
        double[] ratios = [.. usual.Select(_ => 1.0)], inverseSums = new double[events];
        for (double round = 1, change = 1; round < MaxRounds && change > Tolerance; round++)
        {
            Array.Clear(inverseSums);
            for (int label = 0; label < classes; label++)
            {
                TensorPrimitives.MultiplyAdd(posteriors.Column(label), ratios[label], inverseSums, inverseSums);
            }

            TensorPrimitives.Reciprocal<double>(inverseSums, inverseSums);
            change = 0;
            for (int label = 0; label < classes; label++)
            {
                // One imagined event for each class, at the usual mix, keeps a small window from running away.
                double expected = ratios[label] * TensorPrimitives.Dot<double>(posteriors.Column(label), inverseSums);
                double share = (expected + (classes * usual[label])) / (events + classes);
                change = Math.Max(change, Math.Abs(share - (ratios[label] * usual[label])));
                ratios[label] = share / usual[label];
            }
        }

        LabelMatrix corrected = posteriors.EmptyLike();
        for (int label = 0; label < classes; label++)
        {
            TensorPrimitives.Multiply(posteriors.Column(label), ratios[label], corrected.Column(label));
        }

        return corrected.NormaliseRows();
    }
}
