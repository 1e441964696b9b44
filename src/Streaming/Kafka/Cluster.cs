using Confluent.Kafka;
using Polly;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Kafka;

/// <summary>What a worker knows of its Kafka cluster: its clients' settings, its state, and what counts as fatal.</summary>
internal sealed class Cluster(StreamingSettings settings, FatalError fatalError, TimeProvider clock, ILogger<Cluster> log)
{
    // A broker that restarts in mid-handshake looks like a wrong password too, so a refusal must last before it counts.
    private static readonly TimeSpan AuthenticationTimeout = TimeSpan.FromSeconds(30);

    private readonly TaskCompletionSource firstSetup = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly LogLimit problemLines = new(clock, log, maxLines: 3, "Kafka problems");
    private volatile KafkaSettings kafka = settings.Kafka;
    private volatile TopicLayout? layout;
    private volatile Error? connectionError;
    private volatile bool isReachable;
    private volatile bool hasTopics;
    private long unauthenticatedSince;

    public KafkaSettings Kafka { get => kafka; set => kafka = value; }

    public TopicNames Topics => settings.Topics;

    /// <summary>Completes when every topic first exists.</summary>
    public Task FirstSetup => firstSetup.Task;

    /// <summary>Known after <see cref="FirstSetup"/>. It is another instance each time the topics have been set up again.</summary>
    public TopicLayout Layout => layout ?? throw new InvalidOperationException("The topics are not set up yet.");

    /// <summary>Why the cluster cannot be used now, or null if it can.</summary>
    public string? Problem
    {
        get
        {
            if (!isReachable)
            {
                return ConnectionProblem.Describe(Kafka, connectionError);
            }

            return hasTopics ? null : "A topic is missing. The log says what to create.";
        }
    }

    public string GroupFor(string job) => $"{settings.Group}.{job}";

    public void ReportReachable(bool reachable)
    {
        isReachable = reachable;
        if (reachable)
        {
            connectionError = null;
            Volatile.Write(ref unauthenticatedSince, 0);
        }
    }

    public void ReportTopicMissing() => hasTopics = false;

    public void ReportTopics(TopicLayout found)
    {
        layout = found;
        hasTopics = true;
        firstSetup.TrySetResult();
    }

    /// <summary>Retries for ever, with backoff, whatever Kafka may yet get over.</summary>
    public ResiliencePipeline Retry(string job) => new ResiliencePipelineBuilder { TimeProvider = clock }.AddRetry(new()
    {
        ShouldHandle = new PredicateBuilder().Handle<KafkaException>(error => !StopIfRefused(error.Error)),
        MaxRetryAttempts = int.MaxValue,
        BackoffType = DelayBackoffType.Exponential,
        UseJitter = true,
        Delay = TimeSpan.FromMilliseconds(200),
        MaxDelay = TimeSpan.FromSeconds(5),
        OnRetry = retry =>
        {
            log.Retrying(job, Kafka.Redact(retry.Outcome.Exception!.Message), Math.Round(retry.RetryDelay.TotalSeconds, 1));
            return default;
        },
    }).Build();

    public IProducer<byte[], byte[]> NewProducer(ProducerConfig config) => new ProducerBuilder<byte[], byte[]>(config)
        .SetLogHandler((_, line) => OnLog(line))
        .SetErrorHandler((_, error) => OnError(error))
        .Build();

    public TrackedProducer NewTrackedProducer(ProducerConfig config, bool toleratesRefusals = false) =>
        new(NewProducer(config), clock, toleratesRefusals);

    public ConsumerBuilder<byte[], byte[]> NewConsumer(ConsumerConfig config, Action<Error>? onError = null) =>
        new ConsumerBuilder<byte[], byte[]>(config)
            .SetLogHandler((_, line) => OnLog(line))
            .SetErrorHandler((_, error) => (onError ?? OnError)(error));

    public void OnError(Error error)
    {
        if (ConnectionProblem.IsCause(error))
        {
            connectionError = error;
        }

        if (!StopIfRefused(error))
        {
            Warn(error.Reason);
        }
    }

    public void Warn(string reason)
    {
        if (problemLines.Allows())
        {
            log.KafkaProblem(Kafka.Redact(reason));
        }
    }

    private bool StopIfRefused(Error error)
    {
        bool lacksRights = error.Code is ErrorCode.FencedInstanceId
            or ErrorCode.TopicAuthorizationFailed or ErrorCode.GroupAuthorizationFailed or ErrorCode.ClusterAuthorizationFailed;
        bool isRefused = lacksRights || (ConnectionProblem.IsAuthentication(error) && HasAuthenticationTimedOut());
        if (isRefused)
        {
            fatalError.Raise(
                $"Kafka refuses this worker: {Kafka.Redact(error.Reason)}. Check its credentials and its access to the topics and groups.");
        }

        return isRefused;
    }

    private bool HasAuthenticationTimedOut()
    {
        long since = Interlocked.CompareExchange(ref unauthenticatedSince, clock.GetTimestamp(), 0);
        return since != 0 && clock.GetElapsedTime(since) >= AuthenticationTimeout;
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
            Warn(line.Message);
        }
    }
}
