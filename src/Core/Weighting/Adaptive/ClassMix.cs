using System.Numerics.Tensors;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>A window's class mix, estimated from its posteriors by EM (Saerens, Latinne and Decaestecker, 2002).</summary>
internal sealed class ClassMix
{
    private const int MaxRounds = 100;
    private const double Tolerance = 1e-5;

    // Each class's share in the window, over its share in the reservoir.
    private readonly double[] ratios;

    public ClassMix(LabelMatrix posteriors, double[] reservoirShares)
    {
        int events = posteriors.Events, classes = posteriors.Classes;
        double[] usual = Array.ConvertAll(reservoirShares, share => share + 1e-12);
        double[] inverseSums = new double[events];
        Shares = [.. usual];
        ratios = Array.ConvertAll(usual, _ => 1.0);
        double change = 1;
        for (int round = 0; round < MaxRounds && change > Tolerance; round++)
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
                change = Math.Max(change, Math.Abs(share - Shares[label]));
                Shares[label] = share;
                ratios[label] = share / usual[label];
            }
        }
    }

    public double[] Shares { get; }

    /// <summary>Turns posteriors under the reservoir's mix into posteriors under this one.</summary>
    public LabelMatrix Correct(LabelMatrix posteriors)
    {
        LabelMatrix corrected = posteriors.EmptyLike();
        for (int label = 0; label < ratios.Length; label++)
        {
            TensorPrimitives.Multiply(posteriors.Column(label), ratios[label], corrected.Column(label));
        }

        return corrected.NormaliseRows();
    }
}
