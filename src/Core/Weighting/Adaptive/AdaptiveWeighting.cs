using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>Weights each label by its posterior, given the model's probabilities and the event's neighbours in the reservoir.</summary>
internal sealed class AdaptiveWeighting : IWeighting
{
    public LabelWeights Solve(Window window) => new(Posteriors.Of(window)!.Best) { AssumesNoDrift = false };
}
