using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Models.Findings;

/// <summary>Several versions of a model share one window, since it has no folder for each.</summary>
internal static class VersionUnknown
{
    public const string Code = "version-unknown";

    public static Finding? Find(DiscardSnapshot recent)
    {
        if (recent.Versions.Count < 2)
        {
            return null;
        }

        return new Finding
        {
            Code = Code,
            Message = $"Recent events name the versions {Wording.List(recent.Versions)}, and all share one window, so the threshold may "
                + "suit none of them. Give each version a folder with its own reservoir, such as MODEL/VERSION/reservoir.csv.",
        };
    }
}
