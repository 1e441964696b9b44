using StreamCal.Contracts;

namespace StreamCal.Core.Findings;

/// <summary>The window's probabilities are not those that the reservoir's model gives to such events.</summary>
internal static class ModelChanged
{
    public static Finding? Find(Solution solution)
    {
        if (!solution.Drift.ModelChanged)
        {
            return null;
        }

        return new Finding
        {
            Code = "model-changed",
            Status = UpdateStatus.Drifted,
            Message = "The model's probabilities differ from the reservoir's, though the features look as usual. "
                + "Check the order of the classes, and that the reservoir has held-out probabilities of the model that is deployed.",
        };
    }
}
