using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StreamCal.Client.Diagnostics;
using StreamCal.Client.Following;
using StreamCal.Client.Sending;

namespace StreamCal.Client.Hosting;

/// <summary>
/// Connects a client to Kafka while the host runs. An outage never stops the host; a setting that librdkafka refuses fails its start.
/// </summary>
internal sealed class ClientLifetime(StreamCalClient client, ILogger log) : IHostedLifecycleService, IDisposable
{
    private const int MillisecondsBetweenWarnings = 10_000;

    private readonly CancellationTokenSource stop = new();
    private Task following = Task.CompletedTask;
    private long quietUntil;

    // Before any server starts, and after all have stopped, so that no request finds the sender closed.
    public Task StartingAsync(CancellationToken cancellationToken)
    {
        StreamCalOptions options = client.Options;
        client.Sender = new MessageSender(options.KafkaConfig(), options.PredictionsTopic, Warn);
        var feed = new ThresholdFeed(options.KafkaConfig(), options.ThresholdsTopic, client.Follower.Receive, Warn);
        _ = feed.CatchUpAsync().ContinueWith(_ => client.Follower.CatchUp(), TaskScheduler.Default);
        following = feed.RunAsync(stop.Token);
        return Task.CompletedTask;
    }

    public async Task StoppedAsync(CancellationToken cancellationToken)
    {
        Dispose();
        await following.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose()
    {
        stop.Cancel();
        MessageSender? sender = client.Sender;
        client.Sender = null;
        sender?.Dispose();
    }

    private void Warn(string reason)
    {
        long now = Environment.TickCount64;
        long until = Volatile.Read(ref quietUntil);
        if (now < until)
        {
            return;
        }

        long replaced = Interlocked.CompareExchange(ref quietUntil, now + MillisecondsBetweenWarnings, until);
        if (replaced == until)
        {
            log.KafkaProblem(client.Options.FullName, reason);
        }
    }
}
