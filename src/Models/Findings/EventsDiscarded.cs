using StreamCal.Contracts;

namespace StreamCal.Models.Findings;

/// <summary>So many recent events never reached the window that those which did are a biased sample.</summary>
internal static class EventsDiscarded
{
    public const string Code = "events-discarded";

    private const double MaxShare = 0.05;

    // A stray message or two among a model's first events is no sign of bias.
    private const int MinDiscarded = 5;

    public static Finding? Find(DiscardSnapshot recent)
    {
        int discarded = recent.Rejected + recent.IdReused;
        int total = discarded + recent.Accepted;
        if (discarded < MinDiscarded || discarded <= MaxShare * total)
        {
            return null;
        }

        string cause = recent.Rejected >= recent.IdReused
            ? $"{recent.Rejected} were rejected. Mend the cause that the rejections give."
            : $"{recent.IdReused} had the id of an event with other content. Give each prediction an id of its own.";
        return new Finding
        {
            Code = Code,
            Status = UpdateStatus.Degraded,
            Message = $"{discarded} of the last {total} events were discarded, so the window is a biased sample and the sets may miss "
                + $"their coverage: {cause}",
        };
    }
}
