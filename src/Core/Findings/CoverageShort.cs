using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>A whole coverage interval lies under the coverage that was solved for.</summary>
internal static class CoverageShort
{
    public static Finding? Find(Solution solution)
    {
        Level? level = Array.Find(solution.Levels, each => each.Coverage.Upper < Solution.TargetOf(each));
        if (level is null)
        {
            return null;
        }

        return new Finding
        {
            Code = "coverage-short",
            Status = UpdateStatus.Degraded,
            Message = Invariant($"Coverage is at most {level.Coverage.Upper:F3} on the {level.Coverage.Basis} basis, ")
                + Invariant($"short of {1 - level.Alpha:G6}. Use the adaptive method, with held-out probabilities in the reservoir."),
        };
    }
}
