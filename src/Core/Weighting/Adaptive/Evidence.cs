using System.Numerics.Tensors;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>The logarithms of the model's probabilities and of the neighbours' votes, each kept away from −∞.</summary>
internal sealed record Evidence(LabelMatrix Model, LabelMatrix Votes)
{
    public static Evidence Of(LabelMatrix probabilities, Neighbourhoods neighbourhoods) =>
        new(Log(probabilities, 1e-6), Log(neighbourhoods.Votes, 0.02));

    private static LabelMatrix Log(LabelMatrix shares, double floor)
    {
        LabelMatrix logs = shares.EmptyLike();
        TensorPrimitives.Add(shares.Values, floor, logs.Values);
        TensorPrimitives.Log<double>(logs.Values, logs.Values);
        return logs;
    }
}
