using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Core.Findings;

/// <summary>An alpha over one half is most often the coverage, given by mistake.</summary>
internal static class AlphaLarge
{
    public static Finding? Find(Setup setup)
    {
        double alpha = setup.Settings.Alphas.Max();
        if (alpha <= 0.5)
        {
            return null;
        }

        return new Finding
        {
            Code = "alpha-large",
            Message = Invariant($"Alpha {alpha} lets most sets miss. For a coverage of {alpha}, use {1 - alpha:G6}."),
        };
    }
}
