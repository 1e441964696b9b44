using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using StreamCal.Contracts;
using static System.FormattableString;

namespace StreamCal.Models.Labels;

/// <summary>Finds that late labels show coverage under the target, beyond chance.</summary>
internal static class LabelsDisagree
{
    public const string Code = "labels-disagree";

    // Of each test. There are several, at every update, and steady traffic should seldom fail one.
    private const double FalseAlarmRate = 0.005;

    // A tenth more misses than alpha is within the error of any window, and many labels would prove it all the time.
    private const double Slack = 0.1;

    // Few labels can look more alike than they are.
    private const double MaxWorth = 3;

    // A sudden change shows in the newest few labels long before it moves the mean of them all.
    private static readonly int[] Spans = [16, 32, 64, 128, 256, 512, LabelTally.MaxLabels];

    public static Finding? Find(IEnumerable<LevelEvidence> levels)
    {
        Shortfall? clearest = levels.SelectMany(Shortfalls).MinBy(each => each.PValue);
        if (clearest is not { PValue: < FalseAlarmRate })
        {
            return null;
        }

        return new Finding
        {
            Code = Code,
            Status = UpdateStatus.Degraded,
            Message = Invariant($"The newest {clearest.Labels} late labels show a coverage of {clearest.Coverage * 100:F1}%, ")
                + Invariant($"against a target of {clearest.Target * 100:0.####}%. The labels widen the sets to make up for it. ")
                + "If it lasts, retrain the model on recent labels, and export a new reservoir.",
        };
    }

    private static IEnumerable<Shortfall> Shortfalls(LevelEvidence level)
    {
        double allowedMissRate = level.Alpha + (Slack * Math.Min(level.Alpha, 1 - level.Alpha));
        double worth = WorthOfLabel(level.Covered);
        foreach (int labels in Spans.Select(span => Math.Min(span, level.Covered.Length)).Distinct())
        {
            double covered = level.Covered.TakeLast(labels).Sum();
            double missed = labels - covered;
            if (missed > allowedMissRate * labels)
            {
                // The binomial chance of this many misses or more, in the form that takes a fractional count.
                double pValue = SpecialFunctions.BetaRegularized(worth * missed, (worth * covered) + 1, allowedMissRate);
                yield return new Shortfall(labels, covered / labels, 1 - level.Alpha, pValue);
            }
        }
    }

    /// <summary>A chance of being covered varies less than a plain hit or miss, so it is worth this many of those.</summary>
    private static double WorthOfLabel(double[] covered)
    {
        double mean = covered.Mean();
        double variance = covered.PopulationVariance();
        return variance > 0 ? Math.Clamp(mean * (1 - mean) / variance, 1, MaxWorth) : 1;
    }

    private sealed record Shortfall(int Labels, double Coverage, double Target, double PValue);
}
