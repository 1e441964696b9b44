using StreamCal.Contracts;
using StreamCal.Core.Drift;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>Drift that the threshold cannot be trusted to follow. This is the drift that people should be told of.</summary>
internal static class CoverageAtRisk
{
    private const double MaxRemoteness = 2;
    private const double MaxNovelShare = 0.25;

    public static Finding? Find(Solution solution)
    {
        bool canMiss = Array.Exists(solution.Levels, level => level.Threshold is not null);
        string? message = solution.Drift.TrafficChanged && canMiss && !solution.Weights.AreTrueLabels ? Reason(solution) : null;
        if (message is null)
        {
            return null;
        }

        return new Finding
        {
            Code = "coverage-at-risk",
            Status = UpdateStatus.Drifted,
            Message = message,
        };
    }

    private static string? Reason(Solution solution)
    {
        DriftResult drift = solution.Drift;
        if (solution.Weights.AssumesNoDrift)
        {
            return $"The traffic has drifted, and the {Wording.Name(solution.Settings.Method)} method assumes that it does not, so the "
                + "sets may miss their coverage. Use the adaptive method, with held-out probabilities in the reservoir.";
        }

        if (drift.Remoteness > MaxRemoteness || drift.Report.NovelShare > MaxNovelShare)
        {
            return Invariant($"Events lie {drift.Remoteness:F1} times as far from the reservoir's rows as is usual, and ")
                + $"{Wording.Percent(drift.Report.NovelShare)} are unlike any row, so coverage may be far from its estimate. "
                + "Export a reservoir of recent rows, or send late labels to measure it.";
        }

        return null;
    }
}
