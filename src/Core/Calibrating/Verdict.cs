using StreamCal.Contracts;
using StreamCal.Core.Reservoirs;
using StreamCal.Core.Weighting;
using StreamCal.Core.Windows;
using static System.FormattableString;

namespace StreamCal.Core.Calibrating;

/// <summary>An update's status, and its warnings with the gravest first.</summary>
internal static class Verdict
{
    public static (UpdateStatus Status, string[] Warnings) Of(
        Window window, LabelWeights weights, Level[] levels, DriftReport drift, bool onlyProbabilitiesDrifted)
    {
        string[] failures = [.. Failures(weights, levels)];
        string[] drifts = drift.Detected ? [Drift(weights, onlyProbabilitiesDrifted)] : [];
        UpdateStatus status = failures.Length > 0 ? UpdateStatus.Degraded : drift.Detected ? UpdateStatus.Drifted : UpdateStatus.Ok;
        return (status, [.. failures, .. drifts, .. Cautions(window, levels)]);
    }

    private static IEnumerable<string> Failures(LabelWeights weights, Level[] levels)
    {
        if (weights.Failure is not null)
        {
            yield return weights.Failure;
        }

        foreach (Level level in levels.Where(level => level.Coverage.Upper < 1 - level.Alpha))
        {
            yield return Invariant(
                $"Coverage is at most {level.Coverage.Upper:F3} on the {level.Coverage.Basis} basis, short of {1 - level.Alpha:G6}. ")
                + "Use the adaptive method, with held-out probabilities in the reservoir.";
        }
    }

    private static string Drift(LabelWeights weights, bool onlyProbabilities) => onlyProbabilities
        ? "The model's probabilities differ from the reservoir's, though the features look as usual, so the sets may miss their coverage. "
            + "Check the order of the classes, and that the reservoir has held-out probabilities of the model that is deployed."
        : "The window differs from the reservoir. " + (weights.AssumesNoDrift
            ? "This method assumes that it does not; the adaptive method follows drift."
            : "The threshold follows it, as long as features still mean what they did; see the coverage interval.");

    private static IEnumerable<string> Cautions(Window window, Level[] levels)
    {
        foreach (Level level in levels)
        {
            if (level.Alpha > 0.5)
            {
                yield return Invariant(
                    $"Alpha {level.Alpha} lets most sets miss. For a coverage of {level.Alpha}, use {1 - level.Alpha:G6}.");
            }

            long needed = (long)Math.Ceiling((1 / level.Alpha) - 1 - 1e-9);
            string[] unbounded =
                [.. window.Reservoir.Classes.Where((_, label) => level.ClassThresholds is { } each && each[label] is null)];
            if (level.Threshold is null)
            {
                yield return Invariant(
                    $"Alpha {level.Alpha} needs {needed} events and the window has {window.Size}, so every label is in the set.");
            }
            else if (unbounded.Length > 0)
            {
                yield return Invariant($"Alpha {level.Alpha} needs {needed} events of each class. The window has too few of ")
                    + $"{Wording.List(unbounded)}, so they are in every set. Use a larger 'window'.";
            }
        }

        if (window.Reservoir.HasProbabilities
            && window.Reservoir.Derived(() => new InSampleCheck(window.Reservoir, window.NeighbourIndex.Own)).Warning is { } inSample)
        {
            yield return inSample;
        }

        foreach (string warning in ReservoirCheck.Warnings(window.Reservoir, levels.Min(level => level.Alpha)))
        {
            yield return warning;
        }
    }
}
