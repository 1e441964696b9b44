using StreamCal.Contracts;

namespace StreamCal.Core.Findings;

/// <summary>The window's features differ from the reservoir's.</summary>
internal static class TrafficDrift
{
    public static Finding? Find(Solution solution)
    {
        if (!solution.Drift.FeaturesDiffer)
        {
            return null;
        }

        return new Finding
        {
            Code = "drift",
            Status = UpdateStatus.Drifted,
            Message = "The window differs from the reservoir.",
        };
    }
}
