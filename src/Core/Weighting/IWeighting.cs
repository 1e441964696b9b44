using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting;

/// <summary>A method: a source of label weights. All that follows them is common to every method.</summary>
internal interface IWeighting
{
    int MaxWindow => Limits.Window;

    LabelWeights Solve(Window window);
}
