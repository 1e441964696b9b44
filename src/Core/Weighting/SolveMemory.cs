namespace StreamCal.Core.Weighting;

/// <summary>What every solve allocates, whatever its method.</summary>
internal static class SolveMemory
{
    // Probabilities, scores, evidence, four readings, sets and the quantile's scratch, each a double for every event and label.
    private const int WindowMatrices = 24;

    // The evidence and the trial posteriors of the fit, and the profiles of the mix test.
    private const int ReservoirMatrices = 12, ProfileLength = 85;

    // A neighbourhood, and the arrays that summarise it.
    private const int BytesPerNeighbourhood = 200;

    /// <summary>An upper estimate, which includes the preparation of the reservoir that a first solve does.</summary>
    public static long Common(Reservoir reservoir, int events)
    {
        long classes = reservoir.Classes.Count, features = reservoir.FeatureNames.Count;
        long ofEvent = (WindowMatrices * classes * sizeof(double)) + BytesPerNeighbourhood;
        long doublesOfRow = (ReservoirMatrices * classes) + ProfileLength;
        long ofRow = (doublesOfRow * sizeof(double)) + (features * sizeof(float)) + BytesPerNeighbourhood;
        return (events * ofEvent) + ((reservoir.Count + reservoir.RareRows.Length) * ofRow);
    }
}
