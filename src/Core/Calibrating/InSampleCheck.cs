using System.Numerics.Tensors;
using StreamCal.Core.Neighbours;

namespace StreamCal.Core.Calibrating;

/// <summary>
/// Spots probabilities from a model that trained on the reservoir's rows. A row whose neighbours vote for another label is hard for
/// any model that has not seen it, so a model that gets nearly all such rows right has probably learnt them by heart.
/// </summary>
internal sealed class InSampleCheck
{
    private const int MinHardRows = 20;
    private const double MinHonestErrorRate = 0.1;

    public InSampleCheck(Reservoir reservoir, Neighbourhoods own)
    {
        ReservoirRow[] hard = [.. reservoir.Rows.Where((row, at) => own.VotedClass[at] != row.Label)];
        int right = hard.Count(row => TensorPrimitives.IndexOfMax(row.Probabilities.Span) == row.Label);
        Warning = hard.Length < MinHardRows || hard.Length - right >= MinHonestErrorRate * hard.Length
            ? null
            : $"The reservoir's probabilities look in-sample: the model is right on {right} of the {hard.Length} rows "
                + "that their neighbours get wrong. If it trained on these rows, the sets are too narrow; "
                + "export them with cross_val_predict or a validation set.";
    }

    public string? Warning { get; }
}
