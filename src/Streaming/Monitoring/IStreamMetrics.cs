using StreamCal.Models.Labels;
using StreamCal.Models.Windows;

namespace StreamCal.Streaming.Monitoring;

/// <summary>Where the pipeline's counts go. Every member may be called from any thread.</summary>
internal interface IStreamMetrics
{
    /// <summary>Disposing of the counters takes the model's series off this worker.</summary>
    IModelCounters CountersOf(string model);

    /// <summary>Counts a rejected message that belongs to no known model.</summary>
    void CountUnaddressed();

    /// <summary>Counts messages that the broker deleted before they were read.</summary>
    void CountLost(string topic, long messages);
}

/// <summary>The counts of one model, kept by the worker that owns it.</summary>
internal interface IModelCounters : IDisposable
{
    void CountEvent(Outcome outcome, int missingFeatures = 0);

    /// <summary>Counts a message that is no prediction and no fault either, such as a health check.</summary>
    void CountPassedOver();

    void CountLabel(LabelOutcome outcome);

    void CountRejectedLabel();

    void CountSolve(double seconds);

    void CountFailedSolve();
}
