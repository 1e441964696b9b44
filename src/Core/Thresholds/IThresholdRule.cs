namespace StreamCal.Core.Thresholds;

/// <summary>Turns one window's label weights into thresholds. Null means that there are too few events, so every label is in.</summary>
internal interface IThresholdRule
{
    double? Threshold(double alpha);

    /// <summary>The threshold for these events alone.</summary>
    double? Threshold(double alpha, int[] events);

    double? ClassThreshold(double alpha, int label);
}
