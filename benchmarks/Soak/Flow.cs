namespace StreamCal.Soak;

/// <summary>Calls a sender five times a second until it is disposed.</summary>
internal sealed class Flow : IAsyncDisposable
{
    public const int TicksPerSecond = 5;

    private readonly PeriodicTimer timer = new(TimeSpan.FromSeconds(1.0 / TicksPerSecond));
    private readonly Task running;

    public Flow(Action send) => running = RunAsync(send);

    public async ValueTask DisposeAsync()
    {
        timer.Dispose();
        await running;
    }

    private async Task RunAsync(Action send)
    {
        while (await timer.WaitForNextTickAsync())
        {
            send();
        }
    }
}
