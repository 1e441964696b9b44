using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Findings;

/// <summary>
/// Spots probabilities from a model that trained on the reservoir's rows. A row whose neighbours vote for another label is hard for
/// any model that has not seen it, so a model that gets nearly all such rows right has probably learnt them by heart.
/// </summary>
internal static class ReservoirInSample
{
    private const int MinHardRows = 20;
    private const double MinHonestErrorRate = 0.1;

    public static Finding? Find(Solution solution)
    {
        Window window = solution.Window;
        if (!window.Reservoir.HasProbabilities)
        {
            return null;
        }

        (int hard, int right) = window.Reservoir.Derived(() => Count(window.Reservoir, window.NeighbourIndex.Own));
        if (hard < MinHardRows || hard - right >= MinHonestErrorRate * hard)
        {
            return null;
        }

        return new Finding
        {
            Code = "reservoir-in-sample",
            Message = $"The reservoir's probabilities look in-sample: the model is right on {right} of the {hard} rows "
                + "that their neighbours get wrong. If it trained on these rows, the sets are too narrow; "
                + "export them with cross_val_predict or a validation set.",
        };
    }

    private static HardRows Count(Reservoir reservoir, Neighbourhoods own)
    {
        ReservoirRow[] hard = [.. reservoir.Rows.Where((row, at) => own.VotedClass[at] != row.Label)];
        return new HardRows(hard.Length, hard.Count(row => TensorPrimitives.IndexOfMax(row.Probabilities.Span) == row.Label));
    }

    private sealed record HardRows(int Count, int Right);
}
