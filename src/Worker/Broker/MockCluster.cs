using System.Diagnostics;
using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace StreamCal.Worker.Broker;

/// <summary>The calls of librdkafka's <c>rdkafka_mock.h</c>, which Confluent.Kafka does not wrap.</summary>
internal static partial class MockCluster
{
    private const string Librdkafka = "librdkafka";

    static MockCluster()
    {
        // Confluent.Kafka picks one of several builds. On Linux, the one with the plain name needs a libsasl2 that few systems have.
        Library.Load();
        using var process = Process.GetCurrentProcess();
        string? loaded = process.Modules.Cast<ProcessModule>()
            .Select(module => module.FileName)
            .FirstOrDefault(file => Path.GetFileNameWithoutExtension(file).EndsWith(Librdkafka, StringComparison.Ordinal));
        NativeLibrary.SetDllImportResolver(
            typeof(MockCluster).Assembly,
            (name, _, _) => name == Librdkafka && loaded is not null ? NativeLibrary.Load(loaded) : 0);
    }

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_conf_new")]
    public static partial nint NewConfig();

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_conf_set", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetConfig(nint config, string name, string value, Span<byte> error, nuint errorSize);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_new")]
    public static partial nint NewClient(int type, nint config, Span<byte> error, nuint errorSize);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_destroy")]
    public static partial void DestroyClient(nint client);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_cluster_new")]
    public static partial nint New(nint client, int brokers);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_cluster_destroy")]
    public static partial void Destroy(nint cluster);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_cluster_bootstraps")]
    public static partial nint Bootstraps(nint cluster);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_group_initial_rebalance_delay_ms")]
    public static partial void SetInitialRebalanceDelay(nint cluster, int milliseconds);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_topic_create", StringMarshalling = StringMarshalling.Utf8)]
    public static partial ErrorCode CreateTopic(nint cluster, string topic, int partitions, int replicas);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_topic_set_error", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void SetTopicError(nint cluster, string topic, ErrorCode error);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_broker_set_down")]
    public static partial ErrorCode SetDown(nint cluster, int broker);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_broker_set_up")]
    public static partial ErrorCode SetUp(nint cluster, int broker);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_push_request_errors_array")]
    public static partial void PushErrors(nint cluster, short request, nuint count, ReadOnlySpan<int> errors);

    [LibraryImport(Librdkafka, EntryPoint = "rd_kafka_mock_clear_request_errors")]
    public static partial void ClearErrors(nint cluster, short request);
}
