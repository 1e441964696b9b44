using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>The window's events differ from the reservoir's rows. That is usual, and alone it asks for nothing.</summary>
internal static class TrafficDrift
{
    public static Finding? Find(Solution solution)
    {
        if (!solution.Drift.TrafficChanged)
        {
            return null;
        }

        return new Finding
        {
            Code = "drift",
            Status = UpdateStatus.Drifted,
            Message = $"The window differs from the reservoir{Where(solution.Drift.Moved)}. {Outlook(solution)}",
        };
    }

    private static string Where(FeatureShift[] moved) => moved.Length == 0
        ? ", though no single feature stands out"
        : $": {Wording.List(moved, Describe)} standard deviations";

    private static string Describe(FeatureShift move) => Invariant($"{Wording.Quote(move.Name)} moved by {move.Shift:+0.0;-0.0}");

    private static string Outlook(Solution solution) => CoverageAtRisk.Find(solution) is null
        ? "The threshold follows it, so there is nothing to do as long as the features still mean what they did."
        : "The threshold may not follow it. Check upstream for a change in how the features are made.";
}
