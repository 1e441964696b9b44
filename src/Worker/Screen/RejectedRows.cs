namespace StreamCal.Worker.Screen;

/// <summary>Shows the first bad rows of a file, and at the end how many there were.</summary>
internal sealed class RejectedRows(Terminal terminal) : IDisposable
{
    private const int MostShown = 10;

    private long count;

    public void Report(string reason)
    {
        if (++count <= MostShown)
        {
            terminal.Warn(reason);
        }
    }

    public void Dispose()
    {
        if (count > 0)
        {
            terminal.Warn(
                $"Rows rejected and left out: {count}{(count > MostShown ? $", of which the first {MostShown} are shown" : "")}.");
        }
    }
}
