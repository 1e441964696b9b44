using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>The window has too few events for a threshold, so every label is in every set.</summary>
internal static class WindowSmall
{
    public static Finding? Find(Solution solution)
    {
        int size = solution.Window.Size;
        Level? level = solution.Levels.Where(each => each.Threshold is null).MinBy(each => each.Alpha);
        if (level is null || size >= EventsNeeded(level.Alpha))
        {
            return null;
        }

        return new Finding
        {
            Code = "window-small",
            Message = Invariant($"Alpha {level.Alpha} needs {EventsNeeded(level.Alpha)} events and the window has {size}, ")
                + "so every label is in the set. Wait for more events, or use a larger 'window' or alpha.",
        };
    }

    public static long EventsNeeded(double alpha) => (long)Math.Ceiling((1 / alpha) - 1 - 1e-9);
}
