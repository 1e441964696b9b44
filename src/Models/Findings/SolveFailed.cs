using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Models.Findings;

/// <summary>The newest window could not be solved.</summary>
internal static class SolveFailed
{
    public const string Code = "solve-failed";

    private const int MaxCauseLength = 500;

    public static Finding? Find(string? failure)
    {
        if (failure is null)
        {
            return null;
        }

        // The cause may quote a user's input.
        string cause = Wording.Plain(failure.AsSpan(0, Math.Min(failure.Length, MaxCauseLength)));
        return new Finding
        {
            Code = Code,
            Status = UpdateStatus.Degraded,
            Message = $"The newest window could not be solved, so the thresholds do not follow the traffic. {cause}",
        };
    }
}
