using StreamCal.Contracts;
using StreamCal.Core.Numerics;
using StreamCal.Core.Thresholds;
using StreamCal.Core.Weighting.Kernels;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting;

/// <summary>
/// For each event, weights on its possible labels that sum to 1 (or less, for an event that counts less), with what the bounds need
/// to know of their origin.
/// </summary>
internal sealed class LabelWeights(LabelMatrix values) : IDisposable
{
    public LabelMatrix Values { get; } = values;

    public SolverReport Solver { get; init; } = new() { Status = SolverStatus.Optimal };

    /// <summary>Which of the method's own assumptions failed, in words.</summary>
    public string? Failure { get; init; }

    public bool AssumesNoDrift { get; init; } = true;

    public bool AreTrueLabels { get; init; }

    /// <summary>Present where the weights come from a kernel, whose functions can then tighten Theorem 2.</summary>
    public TheoremBound? Theorem { get; init; }

    /// <summary>Present where the method does not use the paper's rule.</summary>
    public IThresholdRule? OwnRule { private get; init; }

    /// <summary>What turns these weights into thresholds.</summary>
    public IThresholdRule RuleFor(Window window) => OwnRule ?? new ConformalRule(window.Scores, Values);

    public void Dispose() => Theorem?.Dispose();
}
