using StreamCal.Core.Thresholds;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>Weights each label by its posterior, given the model's probabilities and the event's neighbours in the reservoir.</summary>
internal sealed class AdaptiveWeighting : IWeighting
{
    public LabelWeights Solve(Window window)
    {
        Posteriors posteriors = Posteriors.Of(window)!;
        return new(posteriors.Best)
        {
            AssumesNoDrift = false,
            OwnRule = new ExpectedRule(window.Ranges, posteriors.Best, posteriors.ClassScores),
        };
    }
}
