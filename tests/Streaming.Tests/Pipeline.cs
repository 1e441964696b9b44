using System.Globalization;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Hosting;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Memory;
using StreamCal.Streaming.Streams;
using StreamCal.Worker.Monitoring;

namespace StreamCal.Streaming.Tests;

/// <summary>The pipeline's services as a worker registers them. Nothing runs until a test starts it.</summary>
internal sealed class Pipeline : IDisposable
{
    private readonly ServiceProvider services;

    public Pipeline(
        TimeProvider clock = null, string brokers = "", long memory = 8L << 30, Action<IServiceCollection> configure = null)
    {
        IServiceCollection all = new ServiceCollection()
            .AddLogging(logging => logging.AddProvider(Log))
            .AddSingleton<IHostApplicationLifetime, ApplicationLifetime>()
            .AddSingleton(clock ?? TimeProvider.System)
            .AddSingleton(new StreamingSettings(new KafkaSettings(brokers, new Dictionary<string, string>())))
            .AddSingleton(new MemoryBudget(memory))
            .AddSingleton(new Catalogue())
            .AddStreaming()
            .AddMonitoring();
        configure?.Invoke(all);
        services = all.BuildServiceProvider();
    }

    public ListLogger Log { get; } = new();

    public List<(long Offset, string Reason)> Rejected { get; } = [];

    public static ModelVersions Versions(params Model[] models) => new Catalogue(models).View.ByName.Values.Single();

    /// <summary>The stream's state after it has been through the bytes of a checkpoint.</summary>
    public static Dictionary<string, ModelState> Saved(ModelStream stream) => stream.Save().ToDictionary(
        each => each.Name,
        each => Chunks.Read(Chunks.Write(each.Snapshot.State, 1)) with
        {
            Extension = StateExtension.Read(each.Snapshot.State.Extension.Write(1, [])).Extension,
            LabelParts = each.Snapshot.State.LabelParts,
        });

    public T Get<T>() => services.GetRequiredService<T>();

    public ModelStream Open(params Model[] models) => Restore(null, models);

    public ModelStream Restore(Dictionary<string, ModelState> saved, params Model[] models) =>
        Get<ModelStreamFactory>().Create(Versions(models), saved, (arrival, reason) => Rejected.Add((arrival.Offset, reason)));

    /// <summary>The sum of the counters whose lines hold all of these fragments.</summary>
    public double Metric(params string[] fragments)
    {
        using var text = new MemoryStream();
        Get<PrometheusMetrics>().Registry.CollectAndExportAsTextAsync(text).GetAwaiter().GetResult();
        return Encoding.UTF8.GetString(text.ToArray()).Split('\n')
            .Where(line => !line.StartsWith('#') && fragments.All(line.Contains))
            .Sum(line => double.Parse(line[line.LastIndexOf(' ')..], CultureInfo.InvariantCulture));
    }

    public void Dispose() => services.Dispose();
}

internal static class StreamShortcuts
{
    public static VersionState Only(this ModelStream stream) => stream.Versions.All.Single();

    public static VersionState Version(this ModelStream stream, string name) => stream.Versions.All.Single(each => each.Model.Name == name);

    /// <summary>Takes an event at each of these offsets.</summary>
    public static void Feed(this ModelStream stream, IEnumerable<int> offsets, Func<int, string> fields = null)
    {
        foreach (int at in offsets)
        {
            stream.Take(Tiny.Arrival(Tiny.Event(at, fields?.Invoke(at) ?? ""), at));
        }
    }

    public static void Session(this ModelStream stream, long id, long committed, bool isNewLog = false, string topic = "in") =>
        stream.Follow(new RoutedOrigin(topic, [new ReadSession(0, id, committed, isNewLog)]));
}
