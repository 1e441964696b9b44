namespace StreamCal.Worker.Monitoring;

/// <summary>Lets a few messages of a kind through in each ten seconds, and counts the rest.</summary>
internal sealed class LogLimit(TimeProvider clock, int most)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private long periodStart = clock.GetTimestamp();
    private int allowed, held;

    public bool Allows(out int suppressed)
    {
        lock (gate)
        {
            if (clock.GetElapsedTime(periodStart) >= Period)
            {
                (periodStart, allowed) = (clock.GetTimestamp(), 0);
            }

            bool allows = allowed < most;
            (suppressed, held, allowed) = allows ? (held, 0, allowed + 1) : (0, held + 1, allowed);
            return allows;
        }
    }
}
