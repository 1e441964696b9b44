using System.Numerics.Tensors;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>What to make of a window's new class mix. Both figures run from 0 to 1.</summary>
/// <param name="Belief">How far the label weights should follow it.</param>
/// <param name="Plausibility">How far the coverage interval should allow for it: fully, once the window has clearly moved at all.</param>
internal readonly record struct MixVerdict(double Belief, double Plausibility);

/// <summary>
/// Asks whether a new class mix is what happened to a window. EM finds a new mix in any window that moved, and with a weak model
/// a false one does great harm. So the mix must explain the window's mean profile better than each of three rivals does:
/// that nothing moved, that events were picked by the model's confidence, and that they were picked by their features.
/// </summary>
internal sealed class MixTest
{
    // The mix is half believed when its misfit is the rival's times this. The features rival is judged on few numbers, so it fits easily.
    private const double AgainstNoChange = 1 / 1.5, AgainstConfidence = 1 / 1.2, AgainstFeatures = 1.5;

    // Belief goes from 0.9 to 0.1 as the misfit goes from 0.76 to 1.32 times that bar.
    private const double Steepness = 8;

    private readonly Reservoir reservoir;
    private readonly Profile profile;
    private readonly Whitener whitener;
    private readonly ProfileGroups byClass, byBand;

    // The variance of the part of a whitened profile that the features do not explain.
    private readonly double residualVariance;

    /// <summary>The <paramref name="rows"/> are the reservoir's sample, and then its rare rows.</summary>
    public MixTest(Reservoir reservoir, Embedding embedding, ReservoirRow[] rows, LabelMatrix probabilities, LabelMatrix posteriors)
    {
        this.reservoir = reservoir;
        profile = new Profile(reservoir, embedding, probabilities);
        int[] bands = profile.BandsOf(probabilities);
        LabelMatrix profiles = profile.OfEach(rows, posteriors, bands);
        whitener = new Whitener(profiles, reservoir.Count);
        byClass = new ProfileGroups(profiles, Array.ConvertAll(rows, row => row.Label), reservoir.Classes.Count);
        byBand = new ProfileGroups(profiles, bands[..reservoir.Count], Profile.Bands);
        for (int k = profile.FeatureCount; k < profile.Length; k++)
        {
            residualVariance += SumOfSquares(profiles.Column(k)[..reservoir.Count]) / reservoir.Count;
        }
    }

    /// <summary>Judges the mix of the last of the <paramref name="events"/>: as many as the matrices have.</summary>
    public MixVerdict Judge(IReadOnlyList<WindowEvent> events, LabelMatrix probabilities, LabelMatrix posteriors, ClassMix mix)
    {
        int count = posteriors.Events;
        double[] bandShares = new double[Profile.Bands];
        foreach (int band in profile.BandsOf(probabilities))
        {
            bandShares[band] += 1.0 / count;
        }

        double[] seen = profile.MeanOf(events, posteriors, bandShares);
        whitener.Apply(seen);
        double noChange = byClass.Misfit(seen, count, reservoir.ClassShares);
        double confidence = byBand.Misfit(seen, count, bandShares);
        double residualByChance = (residualVariance * ((1.0 / count) + (1.0 / reservoir.Count))) + 1e-12;
        double features = Math.Max(SumOfSquares(seen.AsSpan(profile.FeatureCount)) / residualByChance, 1);
        double bar = Math.Min(Math.Min(AgainstNoChange * noChange, AgainstConfidence * confidence), AgainstFeatures * features);
        double belief = bar > 0 ? 1 / (1 + Math.Pow(byClass.Misfit(seen, count, mix.Shares) / bar, Steepness)) : 0;
        return new MixVerdict(belief, Plausibility: Math.Clamp(noChange - 1, belief, 1));
    }

    private static double SumOfSquares(ReadOnlySpan<double> values) => TensorPrimitives.Dot(values, values);
}
