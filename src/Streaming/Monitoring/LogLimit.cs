namespace StreamCal.Streaming.Monitoring;

/// <summary>Lets a few log lines of a kind through in each ten seconds, and then says how many it held back.</summary>
internal sealed class LogLimit(TimeProvider clock, ILogger log, int maxLines, string kind)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private long periodStart = clock.GetTimestamp();
    private int lines;

    public bool Allows()
    {
        lock (gate)
        {
            if (clock.GetElapsedTime(periodStart) >= Period)
            {
                StartPeriod();
            }

            lines++;
            return lines <= maxLines;
        }
    }

    private void StartPeriod()
    {
        if (lines > maxLines)
        {
            log.Suppressed(lines - maxLines, kind);
        }

        periodStart = clock.GetTimestamp();
        lines = 0;
    }
}
