using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting;

/// <summary>Ordinary split conformal prediction: the paper's Algorithm 1.</summary>
internal sealed class SupervisedWeighting : IWeighting
{
    public LabelWeights Solve(Window window)
    {
        return new(LabelMatrix.OneHot(window.Size, window.Classes, LabelOf)) { AreTrueLabels = true, AssumesNoDrift = false };

        int LabelOf(int item) => window.Events[item].Label is { } label && (uint)label < window.Classes
            ? label
            : throw new CalibrationException(
                $"Event {item + 1} of the window has no known label, which the supervised method needs. "
                + "Label every event, or use another method.");
    }
}
