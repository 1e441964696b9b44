using StreamCal.Models.Labels;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Streams;

/// <summary>Logs why a message that is no fault, and so no rejection, added nothing to a window. Each cause has its own limit.</summary>
internal sealed class DropLog(StreamingSettings settings, TimeProvider clock, ILogger<DropLog> log)
{
    private readonly Cause repeatedOffset = new(clock, log, "repeated offsets");
    private readonly Cause repeatedId = new(clock, log, "repeated ids");
    private readonly Cause reusedId = new(clock, log, "reused ids");
    private readonly Cause expired = new(clock, log, "expired events");
    private readonly Cause passedOver = new(clock, log, "messages passed over");
    private readonly Cause unmatched = new(clock, log, "unmatched labels");

    public void RepeatedOffset(string model, Arrival arrival) =>
        Write(repeatedOffset, model, arrival, "That offset is counted already. Messages are read again after a crash or a handover.");

    public void RepeatedId(string model, Arrival arrival) => Write(repeatedId, model, arrival, "The same message has come before.");

    public void PassedOver(string model, Arrival arrival, string reason) => Write(passedOver, model, arrival, reason);

    public void Event(string model, Arrival arrival, Outcome outcome)
    {
        switch (outcome)
        {
            case Outcome.Repeated:
                RepeatedId(model, arrival);
                break;
            case Outcome.IdReused:
                Write(reusedId, model, arrival, "Another event in the window has its id. Give each prediction its own, or none.");
                break;
            case Outcome.Expired:
                Write(expired, model, arrival, "Its time is more than max-age before that of the newest event.");
                break;
        }
    }

    public void Label(string model, Arrival arrival, LabelOutcome outcome)
    {
        switch (outcome)
        {
            case LabelOutcome.Repeated:
                RepeatedId(model, arrival);
                break;
            case LabelOutcome.Unmatched when unmatched.Lines.Allows():
                log.LabelUnmatched(model, arrival.Topic ?? settings.Topics.Predictions, arrival.Partition, arrival.Offset);
                break;
        }
    }

    private void Write(Cause cause, string model, Arrival arrival, string reason)
    {
        if (cause.Lines.Allows())
        {
            log.Dropped(model, arrival.Topic ?? settings.Topics.Predictions, arrival.Partition, arrival.Offset, reason);
        }
    }

    private sealed class Cause(TimeProvider clock, ILogger log, string kind)
    {
        public LogLimit Lines { get; } = new(clock, log, maxLines: 2, kind);
    }
}
