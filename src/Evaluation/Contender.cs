using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Settings;
using StreamCal.Models.Loading;

namespace StreamCal.Evaluation;

/// <summary>An event with its label, and a copy without, which is all that a label-free method is given.</summary>
internal sealed record LabelledEvent(WindowEvent Labelled)
{
    public WindowEvent Hidden { get; } = new(Labelled.Features, Labelled.Probabilities, Labelled.Draw)
    {
        Id = Labelled.Id,
        Time = Labelled.Time,
    };
}

/// <summary>One source of thresholds in a comparison.</summary>
internal sealed record Contender(string Name, Func<IReadOnlyList<LabelledEvent>, ThresholdUpdate> Solve)
{
    /// <summary>The chosen methods, then the frozen threshold (if the reservoir has probabilities), naive and supervised.</summary>
    public static Contender[] LineUp(Model model, IEnumerable<Method> chosen, int largestWindow)
    {
        Model[] picked = [.. chosen.Select(method => With(model, method, largestWindow))];
        Model[] yardsticks = [With(model, Method.Naive, largestWindow), With(model, Method.Supervised, largestWindow)];
        ThresholdUpdate? frozen = model.Reservoir.HasProbabilities ? Unnamed(yardsticks[1].NewCalibrator().Freeze()) : null;
        Contender[] all =
            [.. picked.Select(Of), .. frozen is null ? Array.Empty<Contender>() : [new("frozen", _ => frozen)], .. yardsticks.Select(Of)];
        return [.. all.DistinctBy(contender => contender.Name)];
    }

    private static Model With(Model model, Method method, int window)
    {
        ModelSettings settings = model.Settings with { Window = window, Calibration = model.Settings.Calibration with { Method = method } };
        return model.With(method is Method.Kernel or Method.Auto ? settings : settings with { ClassShares = [], ErrorRate = null });
    }

    private static Contender Of(Model model)
    {
        Calibrator calibrator = model.NewCalibrator();
        return new(model.MethodName, window =>
            Unnamed(calibrator.Calibrate([.. window.Select(item => model.NeedsLabels ? item.Labelled : item.Hidden)])));
    }

    private static ThresholdUpdate Unnamed(Calibration calibration) => calibration.ToUpdate("", 0, default, default);
}
