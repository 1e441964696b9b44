namespace StreamCal.Worker.Screen;

/// <summary>Shows the first bad rows of a file, and at the end how many there were.</summary>
internal sealed class RejectedRows(Terminal terminal) : IDisposable
{
    private const int MaxShown = 10;

    public long Count { get; private set; }

    public void Report(string reason)
    {
        Count++;
        if (Count <= MaxShown)
        {
            terminal.Warn(reason);
        }
    }

    public void Dispose()
    {
        if (Count > 0)
        {
            string shown = Count > MaxShown ? $", of which the first {MaxShown} are shown" : "";
            terminal.Warn($"Rows rejected and left out: {Count}{shown}.");
        }
    }
}
