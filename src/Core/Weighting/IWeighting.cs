using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting;

/// <summary>A method: a source of label weights. All that follows them is common to every method.</summary>
internal interface IWeighting
{
    int MaxWindow => Limits.Window;

    /// <summary>The most memory that a solve takes beyond <see cref="SolveMemory.Common"/>.</summary>
    long ExtraBytes(Reservoir reservoir, int events) => 0;

    LabelWeights Solve(Window window);
}
