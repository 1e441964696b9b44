using StreamCal.Contracts;

namespace StreamCal.Core;

/// <summary>The result of one solve: an update but for the parts that need a name or a clock.</summary>
public sealed class Calibration
{
    private readonly ThresholdUpdate update;

    internal Calibration(ThresholdUpdate update) => this.update = update;

    /// <inheritdoc cref="ThresholdUpdate.Status"/>
    public UpdateStatus Status => update.Status;

    /// <inheritdoc cref="ThresholdUpdate.Warnings"/>
    public IReadOnlyList<string> Warnings => update.Warnings;

    /// <inheritdoc cref="ThresholdUpdate.Findings"/>
    public IReadOnlyList<Finding> Findings => update.Findings;

    /// <inheritdoc cref="ThresholdUpdate.Levels"/>
    public IReadOnlyList<Level> Levels => update.Levels;

    /// <inheritdoc cref="ThresholdUpdate.Drift"/>
    public DriftReport Drift => update.Drift;

    /// <inheritdoc cref="ThresholdUpdate.Solver"/>
    public SolverReport Solver => update.Solver;

    /// <summary>The message to publish, or to give to a <see cref="PredictionRule"/>.</summary>
    /// <param name="model">The model's name.</param>
    /// <param name="sequence">Greater than that of the model's last update.</param>
    /// <param name="time">The present time.</param>
    /// <param name="duration">How long the solve took.</param>
    public ThresholdUpdate ToUpdate(string model, long sequence, DateTimeOffset time, TimeSpan duration) =>
        update with { Model = model, Sequence = sequence, Time = time, Solver = Solver with { Seconds = duration.TotalSeconds } };
}
