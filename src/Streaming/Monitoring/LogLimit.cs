namespace StreamCal.Streaming.Monitoring;

/// <summary>Lets a few messages of a kind through in each ten seconds, and then says how many it held back.</summary>
internal sealed class LogLimit(TimeProvider clock, ILogger log, int most, string what)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private long periodStart = clock.GetTimestamp();
    private int count;

    public bool Allows()
    {
        lock (gate)
        {
            if (clock.GetElapsedTime(periodStart) >= Period)
            {
                if (count > most)
                {
                    log.Suppressed(count - most, what);
                }

                (periodStart, count) = (clock.GetTimestamp(), 0);
            }

            return ++count <= most;
        }
    }
}
