namespace StreamCal.Core.Reservoirs;

/// <summary>What makes a reservoir unusable.</summary>
internal static class ReservoirCheck
{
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
