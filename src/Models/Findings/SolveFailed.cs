using StreamCal.Contracts;

namespace StreamCal.Models.Findings;

/// <summary>The newest window could not be solved.</summary>
internal static class SolveFailed
{
    public const string Code = "solve-failed";

    public static Finding? Find(string? failure)
    {
        if (failure is null)
        {
            return null;
        }

        return new Finding
        {
            Code = Code,
            Status = UpdateStatus.Degraded,
            Message = $"The newest window could not be solved, so the thresholds do not follow the traffic. {failure}",
        };
    }
}
