using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>The reservoir has too few rows to show the rare misses that the smallest alpha allows.</summary>
internal static class ReservoirSmall
{
    // An estimate from fewer missed labels than this is mostly noise.
    private const int MinMisses = 10;

    public static Finding? Find(Setup setup)
    {
        double alpha = setup.Settings.Alphas.Min();
        int needed = (int)Math.Ceiling((MinMisses / alpha) - 1e-9);
        if (setup.Reservoir.Count >= needed)
        {
            return null;
        }

        return new Finding
        {
            Code = "reservoir-small",
            Message = Invariant($"The reservoir's {setup.Reservoir.Count} rows are too few for alpha {alpha}. ")
                + $"Use at least {needed}, or a larger alpha.",
        };
    }
}
