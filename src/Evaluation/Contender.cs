using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Settings;
using StreamCal.Models.Findings;
using StreamCal.Models.Loading;
using StreamCal.Models.Solving;
using StreamCal.Models.Windows;

namespace StreamCal.Evaluation;

/// <summary>One source of thresholds in a comparison, and the findings of its updates so far.</summary>
internal sealed class Contender(string name, Func<LabelledEvent[], StreamEvidence, ThresholdUpdate> solve)
{
    public const string Frozen = "frozen";

    public string Name { get; } = name;

    /// <summary>Whether the user asked for it. The others are yardsticks.</summary>
    public bool IsChosen { get; private init; }

    public FindingTally Findings { get; } = new();

    /// <summary>The chosen methods, then the frozen threshold (if the reservoir has probabilities), naive and supervised.</summary>
    public static Contender[] LineUp(Model model, IEnumerable<Method> chosen, int largestWindow, bool isShuffled = false)
    {
        List<Contender> all = [.. chosen.Select(method => Of(With(model, method, largestWindow), isChosen: true, isShuffled))];
        Model supervised = With(model, Method.Supervised, largestWindow);
        if (model.Reservoir.HasProbabilities)
        {
            ThresholdUpdate frozen = supervised.NewCalibrator().Freeze().ToUpdate(model.Name, 0, default, default);
            all.Add(new Contender(Frozen, (_, _) => frozen));
        }

        all.Add(Of(With(model, Method.Naive, largestWindow), isChosen: false, isShuffled));
        all.Add(Of(supervised, isChosen: false, isShuffled));
        return [.. all.DistinctBy(contender => contender.Name)];
    }

    public ThresholdUpdate Solve(LabelledEvent[] window, DiscardSnapshot discards)
    {
        ThresholdUpdate update = solve(window, new StreamEvidence(discards, Labels: null, Failure: null));
        Findings.Count(update);
        return update;
    }

    private static Model With(Model model, Method method, int window)
    {
        ModelSettings settings = model.Settings with { Window = window, Calibration = model.Settings.Calibration with { Method = method } };
        return model.With(method is Method.Kernel or Method.Auto ? settings : settings with { ClassShares = [], ErrorRate = null });
    }

    private static Contender Of(Model model, bool isChosen, bool isShuffled)
    {
        var solver = new WindowSolver(model) { IsBatch = isShuffled };
        return new Contender(model.MethodName, Solve) { IsChosen = isChosen };

        ThresholdUpdate Solve(LabelledEvent[] window, StreamEvidence evidence)
        {
            WindowEntry[] entries = model.NeedsLabels
                ? [.. window.Where(item => item.HasLabel).Select(item => item.Labelled)]
                : Array.ConvertAll(window, item => item.Hidden);
            return entries.Length == 0
                ? solver.Restate(null, evidence, TimeProvider.System)
                : solver.Solve(entries, evidence, 0, TimeProvider.System, CancellationToken.None);
        }
    }
}
