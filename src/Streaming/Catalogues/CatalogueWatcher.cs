namespace StreamCal.Streaming.Catalogues;

/// <summary>Rescans the folder of models. It polls, since network drives and Kubernetes' volumes send no reliable notices.</summary>
internal sealed class CatalogueWatcher(Catalogue catalogue, TimeProvider clock, ILogger<CatalogueWatcher> log)
{
    // With thousands of models, scans are spaced out so that they take at most a two-hundredth of a core.
    private const int RestPerScan = 200;

    private static readonly TimeSpan MinInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxInterval = TimeSpan.FromSeconds(10);

    public async Task RunAsync(CancellationToken stop)
    {
        catalogue.LogFirstLoad(log);
        TimeSpan interval = MinInterval;
        while (true)
        {
            await Task.Delay(interval, clock, stop);
            long start = clock.GetTimestamp();
            bool isChanging = catalogue.Rescan(log);
            long restTicks = RestPerScan * clock.GetElapsedTime(start).Ticks;
            interval = isChanging ? MinInterval : TimeSpan.FromTicks(Math.Clamp(restTicks, MinInterval.Ticks, MaxInterval.Ticks));
        }
    }
}
