using System.Reflection;
using System.Runtime.Loader;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamCal.Contracts;

namespace StreamCal.Soak.Upgrading;

/// <summary>A release's client library, loaded beside this build's, with one client running for each model.</summary>
internal sealed class ReleasedLibrary : IDisposable
{
    private readonly Assembly client;
    private readonly Parse parse;
    private readonly Type ruleType;
    private readonly IHost host;

    public ReleasedLibrary(string folder, TestCluster cluster, IEnumerable<string> models)
    {
        var context = new AssemblyLoadContext("release");
        Assembly contracts = context.LoadFromAssemblyPath(Path.Combine(folder, "StreamCal.Contracts.dll"));
        client = context.LoadFromAssemblyPath(Path.Combine(folder, "StreamCal.Client.dll"));
        parse = contracts.GetType("StreamCal.Contracts.ThresholdUpdate").GetMethod("FromJson").CreateDelegate<Parse>();
        ruleType = contracts.GetType("StreamCal.Contracts.PredictionRule");

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        MethodInfo add = client.GetType("StreamCal.Client.StreamCalServiceCollectionExtensions").GetMethod("AddStreamCal");
        foreach (string model in models)
        {
            add.Invoke(null, [builder.Services, Options(cluster, model)]);
        }

        host = builder.Build();
        host.Start();
    }

    private delegate object Parse(ReadOnlySpan<byte> json);

    private delegate int[] Predict(ReadOnlySpan<double> probabilities, double draw);

    /// <summary>The sequence of the update that the model's running client has in force.</summary>
    public long? SequenceInForce(string model)
    {
        dynamic running = host.Services.GetRequiredKeyedService(client.GetType("StreamCal.Client.StreamCalClient"), model);
        return running.Update?.Sequence;
    }

    /// <summary>Why the release cannot read this update or makes other sets of it than this build does, or null if all is well.</summary>
    public string FaultWith(byte[] json)
    {
        ThresholdUpdate update = ThresholdUpdate.FromJson(json);
        try
        {
            object releasedRule = Activator.CreateInstance(ruleType, parse(json), null);
            Predict released = ruleType.GetMethod("Predict").CreateDelegate<Predict>(releasedRule);
            var rule = new PredictionRule(update);
            var random = new Random(1);
            bool sameSets = Enumerable.Range(0, 50)
                .Select(_ => (Probabilities: Flower.Draw(random).Probabilities(), Draw: random.NextDouble()))
                .All(each => released(each.Probabilities, each.Draw).SequenceEqual(rule.Predict(each.Probabilities, each.Draw)));
            return sameSets ? null : $"{update.Model} at {update.Sequence} gives other sets";
        }
        catch (Exception error) when (error is System.Text.Json.JsonException or TargetInvocationException)
        {
            return $"{update.Model} at {update.Sequence}: {error.GetBaseException().Message}";
        }
    }

    public void Dispose() => host.Dispose();

    private object Options(TestCluster cluster, string model)
    {
        Type type = client.GetType("StreamCal.Client.StreamCalOptions");
        object options = Activator.CreateInstance(type);
        type.GetProperty("Brokers").SetValue(options, cluster.Brokers);
        type.GetProperty("Model").SetValue(options, model);
        type.GetProperty("Classes").SetValue(options, Flower.Classes);
        type.GetProperty("ThresholdsTopic").SetValue(options, cluster.Topics.Thresholds);
        type.GetProperty("PredictionsTopic").SetValue(options, cluster.Topics.Predictions);
        return options;
    }
}
