using StreamCal.Contracts;

namespace StreamCal.Core.Drift;

/// <summary>What the drift test saw: its report, and the detail that findings are made from.</summary>
internal sealed record DriftResult(DriftReport Report)
{
    /// <summary>Whether the inputs have changed, as opposed to the model.</summary>
    public bool TrafficChanged { get; init; }

    /// <summary>Whether the probabilities have changed, though the features look as usual.</summary>
    public bool OnlyProbabilitiesChanged { get; init; }

    /// <summary>The features whose move is beyond chance, the largest first.</summary>
    public FeatureShift[] Moved { get; init; } = [];

    /// <summary>How far events lie from their nearest reservoir rows, as a multiple of how far the rows lie from each other.</summary>
    public double Remoteness { get; init; }

    /// <summary>How far the model agrees with the votes of the events' neighbours, as a share of how far it usually does.</summary>
    public double Agreement { get; init; }
}
