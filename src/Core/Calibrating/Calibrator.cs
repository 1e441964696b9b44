using StreamCal.Contracts;
using StreamCal.Core.Bounds;
using StreamCal.Core.Drift;
using StreamCal.Core.Findings;
using StreamCal.Core.Levels;
using StreamCal.Core.Numerics;
using StreamCal.Core.Reservoirs;
using StreamCal.Core.Settings;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting;
using StreamCal.Core.Weighting.Adaptive;
using StreamCal.Core.Weighting.Kernels;
using StreamCal.Core.Weighting.Transport;
using StreamCal.Core.Windows;

namespace StreamCal.Core;

/// <summary>
/// Finds thresholds for the windows of one model: window → label weights → threshold → bounds → findings.
/// An instance runs one solve at a time, on all cores.
/// </summary>
public sealed class Calibrator
{
    // A window's label matrices and features must fit in about a gigabyte.
    private const int MaxEventLabels = 10_000_000;
    private const int MaxEventFeatures = 100_000_000;

    private readonly Reservoir reservoir;
    private readonly CalibrationSettings settings;
    private readonly double lossBudget;
    private readonly IWeighting weighting;
    private readonly Segmentation? segmentation;
    private readonly Finding[] setupFindings;

    /// <summary>Checks the settings against the reservoir. Costly preparation waits for the first solve.</summary>
    /// <exception cref="CalibrationException">A setting is out of range, or does not suit the reservoir.</exception>
    public Calibrator(Reservoir reservoir, CalibrationSettings settings)
    {
        ArgumentNullException.ThrowIfNull(reservoir);
        ArgumentNullException.ThrowIfNull(settings);
        Method automatic = reservoir.HasProbabilities ? Method.Adaptive : Method.Kernel;
        Method = settings.Method == Method.Auto ? automatic : settings.Method;
        this.reservoir = reservoir;
        this.settings = settings with
        {
            Method = Method,
            Alphas = [.. settings.Alphas.Distinct()],
            Kernels = [.. settings.Kernels.Distinct()],
            Constraints = [.. settings.Constraints],
        };
        CalibrationException.ThrowIfAny(SettingsCheck.Problems(this.settings, reservoir));
        lossBudget = settings.Loss ?? Loss.BudgetOf(reservoir);
        weighting = Method switch
        {
            Method.Kernel => new KernelWeighting(reservoir, this.settings, lossBudget),
            Method.Adaptive => new AdaptiveWeighting(),
            Method.Wasserstein => new TransportWeighting(lossBudget),
            Method.Naive => new NaiveWeighting(),
            _ => new SupervisedWeighting(),
        };
        MaxWindow = Math.Min(weighting.MaxWindow, WindowLimitOfAnyMethod);
        segmentation = settings.SegmentBy is { } feature ? new Segmentation(reservoir, feature) : null;
        setupFindings = [.. Checks.OfSetup(new Setup(reservoir, this.settings))];
    }

    /// <summary>The method in use; never <see cref="Method.Auto"/>.</summary>
    public Method Method { get; }

    /// <summary>The most events that this method takes, with this reservoir's numbers of classes and features.</summary>
    public int MaxWindow { get; }

    private int WindowLimitOfAnyMethod =>
        Math.Min(Limits.Window, Math.Min(MaxEventLabels / reservoir.Classes.Count, MaxEventFeatures / reservoir.FeatureNames.Count));

    /// <summary>Refuses a window size before any events are gathered.</summary>
    /// <exception cref="CalibrationException">The size is below 1 or above <see cref="MaxWindow"/>.</exception>
    public void CheckWindowSize(int size)
    {
        if (size < 1)
        {
            throw new CalibrationException("The window has no events. It needs at least one.");
        }

        if (size > MaxWindow)
        {
            string other = MaxWindow < WindowLimitOfAnyMethod ? $", or the adaptive method, which takes {WindowLimitOfAnyMethod}" : "";
            throw new CalibrationException(
                $"A window of {size} events is past the limit of {MaxWindow} for the {Wording.Name(Method)} method. "
                + $"Use a smaller 'window'{other}.");
        }
    }

    /// <summary>Solves one window. If its events' times rise, those from before a sudden change count less.</summary>
    /// <exception cref="CalibrationException">The window is empty or too large, or an event does not fit the reservoir.</exception>
    /// <exception cref="OperationCanceledException">The solve was cancelled. The calibrator can still be used.</exception>
    public Calibration Calibrate(IReadOnlyList<WindowEvent> window, CancellationToken cancellation = default) =>
        Calibrate(window, isRolling: false, NoCorrection, cancellation);

    /// <summary>Ordinary split conformal prediction on the reservoir itself: the threshold that is never updated.</summary>
    /// <exception cref="CalibrationException">The reservoir has no probabilities.</exception>
    public Calibration Freeze()
    {
        if (!reservoir.HasProbabilities)
        {
            throw new CalibrationException(
                "A frozen threshold needs the reservoir's probabilities. Add a p_<class> column for each class.");
        }

        return Solve(ReservoirAsWindow(), new SupervisedWeighting(), Method.Supervised, NoCorrection);
    }

    /// <summary>Solves each level for a coverage of 1 − alpha + <paramref name="correctionFor"/>(alpha).</summary>
    internal Calibration Calibrate(
        IReadOnlyList<WindowEvent> window, bool isRolling, Func<double, double> correctionFor, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(window);
        CheckWindowSize(window.Count);
        CheckEvents(window);
        var events = new Window(reservoir, window, settings.Score, new ParallelLoop(cancellation)) { IsRolling = isRolling };
        return Solve(events, weighting, Method, correctionFor);
    }

    /// <summary>
    /// What stands before any event has come: the thresholds of <see cref="Freeze"/>, or every label if the reservoir has no
    /// probabilities. It searches no neighbours and fits nothing, so that many models can start at once.
    /// </summary>
    internal Calibration Start()
    {
        Level[] levels = reservoir.HasProbabilities
            ? StartingLevels.Frozen(ReservoirAsWindow(), settings, segmentation)
            : StartingLevels.EveryLabel(reservoir, settings);
        var solver = new SolverReport { Status = SolverStatus.Optimal };
        ThresholdUpdate update = NewUpdate(Method, new WindowSummary { Size = 0 }, levels, DriftTest.WithoutEvents(reservoir), solver);
        return new Calibration(update.WithFindings(setupFindings));
    }

    /// <summary>About the most memory that one solve of this many events takes, beyond the events themselves.</summary>
    internal long EstimateBytes(int windowSize) => SolveMemory.Common(reservoir, windowSize) + weighting.ExtraBytes(reservoir, windowSize);

    private static double NoCorrection(double alpha) => 0;

    private void CheckEvents(IReadOnlyList<WindowEvent> window)
    {
        int features = reservoir.FeatureNames.Count;
        int classes = reservoir.Classes.Count;
        for (int at = 0; at < window.Count; at++)
        {
            bool fits = window[at].Features.Length == features
                && ReservoirCheck.AreProbabilities(window[at].Probabilities.Span, classes)
                && window[at].Draw is >= 0 and <= 1;
            if (!fits)
            {
                throw new CalibrationException(
                    $"Event {at + 1} of the window needs {features} features, {classes} probabilities that sum to 1, "
                    + "and a draw from 0 to 1.");
            }
        }
    }

    private Window ReservoirAsWindow() => new(reservoir, reservoir.ToEvents(), settings.Score, new ParallelLoop(CancellationToken.None));

    private Calibration Solve(Window window, IWeighting source, Method method, Func<double, double> correctionFor)
    {
        using LabelWeights weights = source.Solve(window);
        var solver = new LevelSolver(window, weights, settings, segmentation?.Of(window));
        Level[] levels = [.. settings.Alphas.Select(alpha => solver.Solve(alpha, correctionFor(alpha), Describe))];
        DriftResult drift = DriftTest.Run(window, weights.Values);
        var summary = new WindowSummary
        {
            Size = window.Size,
            From = window.Events.Min(item => item.Time),
            To = window.Events.Max(item => item.Time),
        };
        Finding[] findings = [.. Checks.OfSolution(new Solution(window, settings, weights, levels, drift)), .. setupFindings];
        return new Calibration(NewUpdate(method, summary, levels, drift.Report, weights.Solver).WithFindings(findings));

        Level Describe(PredictionSets sets) => CoverageBounds.Describe(sets, window, weights, lossBudget);
    }

    private ThresholdUpdate NewUpdate(Method method, WindowSummary window, Level[] levels, DriftReport drift, SolverReport solver) => new()
    {
        Model = "",
        Sequence = 0,
        Time = default,
        Reservoir = reservoir.Hash,
        Status = UpdateStatus.Ok,
        Warnings = [],
        Method = Wording.Name(method),
        Score = settings.Score.Name,
        ScoreParameters = settings.Score.Parameters,
        Classes = reservoir.Classes,
        SegmentBy = settings.SegmentBy,
        Window = window,
        Levels = levels,
        Drift = drift,
        Solver = solver,
    };
}
