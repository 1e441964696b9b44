using StreamCal.Contracts;
using StreamCal.Core.Drift;
using StreamCal.Core.Weighting;
using StreamCal.Core.Weighting.Adaptive;

namespace StreamCal.Core.Findings;

/// <summary>The window's probabilities are not those that the reservoir's model gives to such events.</summary>
internal static class ModelChanged
{
    // Further out than this, neighbours no longer say what the reservoir's model would have answered.
    private const double MaxRemoteness = 1.25;

    // Other traffic lowers the agreement somewhat. Classes in the wrong order leave a small part of it.
    private const double MinAgreement = 0.5;

    private const string OfProbabilities =
        "The probabilities differ from those of like rows in the reservoir, so the sets may miss their coverage. "
        + "Check the order of the classes, and that the reservoir has held-out probabilities of the model that is deployed.";

    public static Finding? Find(Solution solution)
    {
        DriftResult drift = solution.Drift;
        bool isNear = drift.Remoteness <= MaxRemoteness;
        double power = Posteriors.Of(solution.Window)?.Power ?? 1;
        bool contradictsNeighbours = isNear && drift.Report.Detected && drift.Agreement < MinAgreement;
        bool confidenceChanged = isNear && power != 1 && !contradictsNeighbours;
        if (!confidenceChanged && !contradictsNeighbours && !drift.OnlyProbabilitiesChanged)
        {
            return null;
        }

        return new Finding
        {
            Code = "model-changed",
            Status = UpdateStatus.Drifted,
            Message = confidenceChanged ? OfConfidence(power, solution.Weights) : OfProbabilities,
        };
    }

    private static string OfConfidence(double power, LabelWeights weights) =>
        $"The model is {(power < 1 ? "more" : "less")} confident than the reservoir's was on like rows, as after a retraining "
        + $"or a recalibration. {(weights.AssumesNoDrift ? "This method does not allow" : "The threshold allows")} for that. "
        + "Export a reservoir with held-out probabilities of the model that is deployed.";
}
