using StreamCal.Core.Reservoirs;
using static System.FormattableString;

namespace StreamCal.Core.Settings;

internal static class SettingsCheck
{
    private const int MaxAlphas = 32;

    /// <summary>Every problem at once, for settings whose method is no longer <see cref="Method.Auto"/>.</summary>
    public static IEnumerable<string> Problems(CalibrationSettings settings, Reservoir reservoir) =>
    [
        .. OutOfRange(settings),
        .. UnsuitedToReservoir(settings, reservoir),
        .. BadConstraints(settings),
        .. BadSegments(settings, reservoir),
    ];

    private static IEnumerable<string> OutOfRange(CalibrationSettings settings)
    {
        if (!Enum.IsDefined(settings.Method) || settings.Kernels.Count == 0 || !settings.Kernels.All(Enum.IsDefined))
        {
            yield return "'method' and 'kernel' must each name a known choice.";
        }

        if (settings.Alphas.Count is 0 or > MaxAlphas)
        {
            yield return $"'alpha' has {settings.Alphas.Count} values. Give 1 to {MaxAlphas}.";
        }

        foreach (double alpha in settings.Alphas.Where(alpha => alpha is not (>= 1e-6 and < 1)))
        {
            yield return Invariant($"'alpha' is {alpha}, and must be at least 0.000001 and below 1. For 90% coverage, use 0.1.");
        }

        if (settings.Loss is not (null or (>= 0 and < double.PositiveInfinity)))
        {
            yield return Invariant(
                $"'loss' is {settings.Loss}, and must be 0 or more: it is the model's mean cross-entropy on held-out rows.");
        }

        if (settings.Bandwidth is not (null or (>= 1e-3 and <= 1e3)))
        {
            yield return Invariant($"'bandwidth' is {settings.Bandwidth}, and must be from 0.001 to 1000. Leave it out to have it chosen.");
        }
    }

    private static IEnumerable<string> UnsuitedToReservoir(CalibrationSettings settings, Reservoir reservoir)
    {
        if (!reservoir.HasProbabilities && settings.Method == Method.Adaptive)
        {
            yield return "The adaptive method needs held-out probabilities in the reservoir. "
                + "Add a p_<class> column for each class, name their prefix in 'probability-prefix' "
                + "or their one column in 'probability-column', or use the kernel method.";
        }
        else if (!reservoir.HasProbabilities && settings.Loss is null)
        {
            yield return "The reservoir has no probabilities, so the loss budget is unknown. "
                + "Add a p_<class> column for each class, name their prefix in 'probability-prefix' "
                + "or their one column in 'probability-column', "
                + "or set 'loss' (--loss) to the model's mean cross-entropy on held-out rows.";
        }
    }

    private static IEnumerable<string> BadSegments(CalibrationSettings settings, Reservoir reservoir)
    {
        if (settings.SegmentBy is { } name && reservoir.ColumnsOfText(name).Length == 0)
        {
            string[] known = reservoir.TextFeatureNames();
            string cure = known.Length > 0 ? $"Use one of {Wording.List(known)}." : "Add it to the reservoir and the events.";
            yield return $"'segment-by' is {Wording.Quote(name)}, which is no text feature of the reservoir. {cure}";
        }

        if (settings.PerSegment && settings.SegmentBy is null)
        {
            yield return "'per-segment' needs segments. Set 'segment-by' to a text feature, such as a plan or a region.";
        }

        if (settings.PerSegment && settings.PerClass)
        {
            yield return "'per-class' and 'per-segment' cannot both be set, since a label is compared with one threshold. "
                + "Drop one, or make each segment a model of its own with 'per-class'.";
        }
    }

    private static IEnumerable<string> BadConstraints(CalibrationSettings settings)
    {
        if (settings.Constraints.Count > 0 && settings.Method != Method.Kernel)
        {
            yield return $"Only the kernel method can bound {settings.Constraints[0].Name}. Set 'method' to kernel, or drop the bound.";
        }

        foreach (WeightConstraint bound in settings.Constraints)
        {
            if (!double.IsFinite(bound.AtLeast ?? 0) || !double.IsFinite(bound.AtMost ?? 0) || bound.AtLeast > bound.AtMost)
            {
                yield return Invariant(
                    $"The bounds on {bound.Name} are {bound.AtLeast}..{bound.AtMost}. Give finite ones, the lower first.");
            }
        }
    }
}
