using StreamCal.Contracts;

namespace StreamCal.Core;

/// <summary>What a <see cref="Calibrator"/> computes.</summary>
public sealed record CalibrationSettings
{
    /// <summary>The source of the label weights. Default <see cref="Method.Auto"/>.</summary>
    public Method Method { get; init; } = Method.Auto;

    /// <summary>The score. Default <c>aps</c>.</summary>
    public Score Score { get; init; } = Score.Create("aps");

    /// <summary>The shares of true labels that the sets may miss, one for each level. Default 0.1.</summary>
    public IReadOnlyList<double> Alphas { get; init; } = [0.1];

    /// <summary>Whether each class gets a threshold of its own, so that each is covered. Default false.</summary>
    public bool PerClass { get; init; }

    /// <summary>
    /// A text feature, which the reservoir holds as features named <c>name=value</c>. Each level then estimates the coverage of
    /// its 100 most common values. Default: none.
    /// </summary>
    public string? SegmentBy { get; init; }

    /// <summary>Whether each segment gets a threshold of its own. Needs <see cref="SegmentBy"/>. Default false.</summary>
    public bool PerSegment { get; init; }

    /// <summary>
    /// The loss budget: the most that the model's mean cross-entropy can be. Default: the reservoir's mean loss plus one
    /// standard error. Required if the reservoir has no probabilities.
    /// </summary>
    public double? Loss { get; init; }

    /// <summary>The families that the kernel method chooses among. Default: Gaussian alone.</summary>
    public IReadOnlyList<KernelFamily> Kernels { get; init; } = [KernelFamily.Gaussian];

    /// <summary>The kernel's bandwidth σ₀. Default: the best of ten from 0.1 to 100, for each window.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>What else is known of the window's labels. Only for <see cref="Method.Kernel"/>. Default: nothing.</summary>
    public IReadOnlyList<WeightConstraint> Constraints { get; init; } = [];
}
