using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting;

/// <summary>Takes the model at its word.</summary>
internal sealed class NaiveWeighting : IWeighting
{
    public LabelWeights Solve(Window window) => new(window.MostLikely());
}
