namespace StreamCal.Core.Reservoirs;

/// <summary>What makes a reservoir unusable, and what makes it weak.</summary>
internal static class ReservoirCheck
{
    // With fewer examples than this of a class, or of a missed label, estimates of either are mostly noise.
    private const int MinExamples = 10;

    public static IEnumerable<string> Problems(
        IReadOnlyList<string> features, IReadOnlyList<string> classes, IReadOnlyList<ReservoirRow> rows)
    {
        if (features.Count < 1 || features.Count > Limits.Features)
        {
            yield return $"The reservoir has {features.Count} features, and needs 1 to {Limits.Features}. "
                + "For wide inputs, use an embedding.";
        }

        if (classes.Count < 2 || classes.Count > Limits.Classes || classes.Distinct().Count() < classes.Count)
        {
            yield return $"The reservoir's classes are {Wording.List(classes)}. It needs 2 to {Limits.Classes}, each named once.";
        }

        if (rows.Count < 2)
        {
            yield return $"The reservoir has {rows.Count} of the 2 rows that it needs at the least. Export about 1,000 or more.";
        }

        for (int at = 0; at < rows.Count; at++)
        {
            ReservoirRow row = rows[at];
            bool probabilitiesFit = rows[0].Probabilities.IsEmpty
                ? row.Probabilities.IsEmpty
                : AreProbabilities(row.Probabilities.Span, classes.Count);
            if (row.Features.Length != features.Count || (uint)row.Label >= classes.Count || !probabilitiesFit)
            {
                yield return $"Reservoir row {at + 1} needs {features.Count} features, a label from 0 to {classes.Count - 1}, "
                    + $"and {classes.Count} probabilities that sum to 1 (or none, in every row).";
                yield break;
            }
        }
    }

    public static IEnumerable<string> Warnings(Reservoir reservoir, double minAlpha)
    {
        int needed = (int)Math.Ceiling((MinExamples / minAlpha) - 1e-9);
        if (reservoir.Count < needed)
        {
            yield return FormattableString.Invariant(
                $"The reservoir's {reservoir.Count} rows are too few for alpha {minAlpha}. Use at least {needed}, or a larger alpha.");
        }

        string[] absent = [.. reservoir.Classes.Where((_, label) => reservoir.KeptCounts[label] == 0)];
        if (absent.Length > 0)
        {
            yield return $"The reservoir has no rows of {Wording.List(absent)}, so the sets may miss such labels. Add rows of each class.";
        }

        string[] rare = [.. reservoir.Classes.Where((_, label) => reservoir.KeptCounts[label] is > 0 and < MinExamples)];
        if (rare.Length > 0)
        {
            yield return $"The reservoir has fewer than {MinExamples} rows of {Wording.List(rare)}, too few to rely on. "
                + "Add rows of each class.";
        }
    }

    public static bool AreProbabilities(ReadOnlySpan<double> values, int classes)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value >= 0 ? value : double.NaN;
        }

        return values.Length == classes && Math.Abs(sum - 1) < 1e-4;
    }
}
