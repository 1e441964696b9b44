using StreamCal.Contracts;
using StreamCal.Core.Numerics;
using StreamCal.Core.Weighting.Kernels;

namespace StreamCal.Core.Weighting;

/// <summary>For each event, weights on its possible labels that sum to 1, with what the bounds need to know of their origin.</summary>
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

    public void Dispose() => Theorem?.Dispose();
}
