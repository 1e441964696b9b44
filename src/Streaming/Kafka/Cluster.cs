using Confluent.Kafka;
using Polly;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>What every part of a worker shares about its Kafka cluster: settings, topics, retries, and what counts as fatal.</summary>
internal sealed class Cluster(ServiceSettings settings, Lifeline lifeline, TimeProvider clock, ILogger log)
{
    private static readonly TimeSpan PatienceWithCredentials = TimeSpan.FromSeconds(30);

    private readonly TaskCompletionSource<int> partitions = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly LogLimit complaints = new(clock, log, most: 3, "Kafka problems");
    private volatile bool reachable;
    private long unauthenticatedSince;

    public KafkaSettings Kafka => settings.Kafka;

    public TopicNames Topics => settings.Topics;

    /// <summary>The partitions of the routed topic, once every topic exists.</summary>
    public Task<int> Partitions => partitions.Task;

    /// <summary>Whether the cluster is an embedded broker, of this process or another. Known once <see cref="Partitions"/> is.</summary>
    public bool IsEmbedded { get; private set; }

    public string? Problem => !reachable ? $"No broker answers at {Kafka.Brokers}."
        : !Partitions.IsCompleted ? "A topic is missing. The log says what to create." : null;

    /// <summary>Retries for ever, with backoff, whatever Kafka may yet get over.</summary>
    public ResiliencePipeline Retry(string what) => new ResiliencePipelineBuilder { TimeProvider = clock }.AddRetry(new()
    {
        ShouldHandle = new PredicateBuilder().Handle<KafkaException>(error => !EndIfRefused(error.Error)),
        MaxRetryAttempts = int.MaxValue,
        BackoffType = DelayBackoffType.Exponential,
        UseJitter = true,
        Delay = TimeSpan.FromMilliseconds(200),
        MaxDelay = TimeSpan.FromSeconds(5),
        OnRetry = retry =>
        {
            log.Retrying(what, Kafka.Redact(retry.Outcome.Exception!.Message), Math.Round(retry.RetryDelay.TotalSeconds, 1));
            return default;
        },
    }).Build();

    /// <summary>Sets up the topics, and then keeps asking whether a broker answers.</summary>
    public async Task WatchAsync(CancellationToken stop)
    {
        // A producer's handle, because nothing would poll a bare admin client for its errors.
        using IProducer<byte[], byte[]> handle = NewProducer(Kafka.Producer());
        using IAdminClient admin = new DependentAdminClientBuilder(handle.Handle).Build();
        var setup = new TopicSetup(admin, Topics, settings.Partitions, log);
        await Retry("Setting up the topics").ExecuteAsync(
            async _ =>
            {
                if (!(reachable = Probe(admin)))
                {
                    throw new KafkaException(ErrorCode.Local_AllBrokersDown);
                }

                IsEmbedded = handle.ClusterId(TimeSpan.FromSeconds(3))?.StartsWith("mockCluster", StringComparison.Ordinal) == true;
                partitions.SetResult(await setup.EnsureAsync());
            },
            stop);
        Task check = IsEmbedded ? Task.CompletedTask : setup.CheckCompactionAsync();
        while (true)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), clock, stop);
            reachable = Probe(admin);
            await (check.IsCompleted ? check : Task.CompletedTask);
        }
    }

    public Outbox NewOutbox(ProducerConfig config) => new(NewProducer(config), clock);

    public ConsumerBuilder<byte[], byte[]> NewConsumer(ConsumerConfig config, Action<Error>? onFatal = null) =>
        new ConsumerBuilder<byte[], byte[]>(config).SetLogHandler((_, line) => OnLog(line)).SetErrorHandler((_, error) =>
        {
            OnError(error);
            if (error.IsFatal)
            {
                onFatal?.Invoke(error);
            }
        });

    public void OnError(Error error)
    {
        if (!EndIfRefused(error))
        {
            Complain(error.Reason);
        }
    }

    public void Complain(string reason)
    {
        if (complaints.Allows())
        {
            log.KafkaProblem(Kafka.Redact(reason));
        }
    }

    private IProducer<byte[], byte[]> NewProducer(ProducerConfig config) => new ProducerBuilder<byte[], byte[]>(config)
        .SetLogHandler((_, line) => OnLog(line))
        .SetErrorHandler((_, error) => OnError(error))
        .Build();

    private bool Probe(IAdminClient admin)
    {
        try
        {
            // Asking after one topic is cheap, but could make it with the wrong settings if it is not there yet.
            var timeout = TimeSpan.FromSeconds(3);
            _ = Partitions.IsCompleted ? admin.GetMetadata(Topics.Routed, timeout) : admin.GetMetadata(timeout);
            Volatile.Write(ref unauthenticatedSince, 0);
            return true;
        }
        catch (KafkaException)
        {
            return false;
        }
    }

    private bool EndIfRefused(Error error)
    {
        // A broker that restarts in mid-handshake looks like a wrong password too, so that must last before it counts.
        bool unauthenticated = error.Code is ErrorCode.Local_Authentication or ErrorCode.SaslAuthenticationFailed;
        long since = unauthenticated ? Interlocked.CompareExchange(ref unauthenticatedSince, clock.GetTimestamp(), 0) : 0;
        bool refused = (since != 0 && clock.GetElapsedTime(since) >= PatienceWithCredentials) || error.Code is ErrorCode.FencedInstanceId
            or ErrorCode.TopicAuthorizationFailed or ErrorCode.GroupAuthorizationFailed or ErrorCode.ClusterAuthorizationFailed;
        if (refused)
        {
            lifeline.Fail(
                $"Kafka refuses this worker: {Kafka.Redact(error.Reason)}. Check its credentials and its access to the topics and groups.");
        }

        return refused;
    }

    private void OnLog(LogMessage line)
    {
        // Every client gets all of the user's settings, and would remark on those of the other kind. Failures also come as errors.
        if (line.Level == SyslogLevel.Debug)
        {
            log.KafkaDebug(line.Facility, Kafka.Redact(line.Message));
        }
        else if (line is { Level: <= SyslogLevel.Warning, Facility: not ("CONFWARN" or "FAIL") })
        {
            Complain(line.Message);
        }
    }
}
