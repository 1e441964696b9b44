using StreamCal.Contracts;

namespace StreamCal.Models.Labels;

/// <summary>What late labels say of one level.</summary>
/// <param name="Alpha">The level's alpha.</param>
/// <param name="Covered">For each of the newest labels, oldest first, its chance to have been in its set.</param>
/// <param name="Correction">What the labels would add to the level.</param>
internal sealed record LevelEvidence(double Alpha, double[] Covered, double Correction)
{
    // For an interval of 95%.
    private const double Z = 1.959964;

    /// <summary>Coverage with Wilson's interval, which holds for few labels and near 1. Null without labels.</summary>
    public MeasuredCoverage? Measure()
    {
        int labels = Covered.Length;
        if (labels == 0)
        {
            return null;
        }

        double coverage = Covered.Average();
        double pull = Z * Z / labels;
        double centre = (coverage + (pull / 2)) / (1 + pull);
        double reach = Math.Sqrt((pull * coverage * (1 - coverage)) + (pull * pull / 4)) / (1 + pull);
        return new MeasuredCoverage
        {
            Labels = labels,
            Coverage = coverage,
            Lower = Math.Clamp(centre - reach, 0, coverage),
            Upper = Math.Clamp(centre + reach, coverage, 1),
        };
    }
}
