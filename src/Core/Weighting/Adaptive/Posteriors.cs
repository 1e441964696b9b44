using System.Numerics.Tensors;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>
/// What a window's labels probably are: the steps of the adaptive method, in order. Each event's row sums to 1, or to less if the event
/// came before a sudden change.
/// </summary>
internal sealed class Posteriors
{
    // Old events still count a little, so that a short stretch of new ones, or a segment that has none, is not judged alone.
    private const double WeightBeforeChange = 0.05;

    private Posteriors(Window window)
    {
        ReservoirFit fit = ReservoirFit.Of(window);
        Neighbourhood[] neighbourhoods = window.EventNeighbourhoods;
        Neighbourhoods usual = window.NeighbourIndex.Own;
        var evidence = Evidence.Of(window.Probabilities, neighbourhoods);
        LabelMatrix plain = fit.Blend.Apply(evidence);

        int first = window.IsInOrder ? SuddenChange.Find(plain.RowMaxima(), BoundedReach(neighbourhoods, usual)) : 0;
        FirstRecent = first;
        var novelty = new Novelty(first == 0 ? window.Neighbourhoods : new Neighbourhoods(neighbourhoods[first..]), usual);

        LabelMatrix probabilities = window.Probabilities;
        Power = novelty.IsNear ? fit.Tempering.PowerFor(probabilities.From(first), neighbourhoods.AsSpan(first)) : 1;
        if (Power != 1)
        {
            probabilities = probabilities.Temper(Power);
            evidence = evidence with { Model = probabilities.Log(Entropy.Floor) };
            plain = fit.Blend.Apply(evidence);
        }

        LabelMatrix recent = plain.From(first);
        var mix = new ClassMix(recent, window.Reservoir.ClassShares);
        Mix = fit.MixTest.Judge(window.Events, probabilities.From(first), recent, mix);

        // A new mix that explains the window explains its novelty too, so the corrected posteriors are not softened.
        double[] trust = novelty.Trust(neighbourhoods);
        MeanTrust = TensorPrimitives.Sum<double>(trust.AsSpan(first)) / recent.Events;
        LabelMatrix softened = fit.Blend.Apply(evidence, trust), corrected = mix.Correct(plain);
        Best = plain.EmptyLike();
        TensorPrimitives.Lerp<double>(softened.Values, corrected.Values, Mix.Belief, Best.Values);
        LabelMatrix softenedAndCorrected = mix.Correct(softened);
        Readings = [(plain, corrected), (softened, softenedAndCorrected)];
        ClassShares = softenedAndCorrected.ColumnMeans();
        ClassScores = ClassScores.Of(window, 1 / Power);
        Discount([Best, plain, corrected, softened, softenedAndCorrected], first);
    }

    /// <summary>The label weights.</summary>
    public LabelMatrix Best { get; }

    /// <summary>What the labels could be instead: the plain posteriors, and those softened by novelty.</summary>
    public (LabelMatrix OldMix, LabelMatrix NewMix)[] Readings { get; }

    /// <summary>The window's share of each class, if its mix did change.</summary>
    public double[] ClassShares { get; }

    /// <summary>The scores of the reservoir's labels, as the deployed model would give them.</summary>
    public ClassScores ClassScores { get; }

    /// <summary>The first event after a sudden change, or 0 if there was none.</summary>
    public int FirstRecent { get; }

    /// <summary>The power that makes the window's probabilities as confident as the reservoir's. It is 1 for the same model.</summary>
    public double Power { get; }

    public MixVerdict Mix { get; }

    /// <summary>How far the recent events' evidence is believed. It is near 1 unless they lie far from the reservoir.</summary>
    public double MeanTrust { get; }

    /// <summary>How many events of full weight would give as little sampling error.</summary>
    public double EffectiveSize
    {
        get
        {
            int recent = Best.Events - FirstRecent;
            double total = recent + (FirstRecent * WeightBeforeChange);
            return total * total / (recent + (FirstRecent * WeightBeforeChange * WeightBeforeChange));
        }
    }

    /// <summary>Null if the reservoir has no probabilities to fit them on.</summary>
    public static Posteriors? Of(Window window) => window.Reservoir.HasProbabilities ? window.Derived(() => new Posteriors(window)) : null;

    /// <summary>Each reach, squeezed into [0, 1) so that one wild event does not make or hide a step.</summary>
    private static double[] BoundedReach(Neighbourhood[] neighbourhoods, Neighbourhoods usual) =>
        Array.ConvertAll(neighbourhoods, each => each.Reach / (each.Reach + usual.MeanReach + 1e-12));

    private static void Discount(LabelMatrix[] matrices, int oldEvents)
    {
        foreach (LabelMatrix matrix in matrices)
        {
            for (int label = 0; label < matrix.Classes; label++)
            {
                Span<double> old = matrix.Column(label)[..oldEvents];
                TensorPrimitives.Multiply(old, WeightBeforeChange, old);
            }
        }
    }
}
