using System.Text;
using Microsoft.Extensions.Logging;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Worker.Ingest;
using StreamCal.Worker.Models;

namespace StreamCal.Worker.Tests;

/// <summary>A model of two features and two classes, and its messages.</summary>
internal static class Tiny
{
    public static string Reservoir(string features = "x,y") =>
        $"{features},p_a,p_b,label\n" + string.Concat(
            Enumerable.Range(0, 120).Select(at => $"{at},{at % 7},{(at % 3 == 0 ? "0.3,0.7" : "0.8,0.2")},{"ab"[at % 2]}\n"));

    public static Model Model(string settings = "{}", string features = "x,y", string name = "tiny")
    {
        using var file = new InputFile("reservoir.csv", new MemoryStream(Encoding.UTF8.GetBytes(Reservoir(features))));
        return Worker.Models.Model.Read(name, file, ModelJson.Parse(settings, new()));
    }

    public static string Event(int at, string more = "") =>
        $$"""{{{more}}"features":[{{at % 120}},{{at % 7}}],"probabilities":{{0.05 + (at * 37 % 90 / 100.0)}}}""";

    public static Arrival Arrival(string value, long offset, params (string Name, string Value)[] headers) =>
        new(Encoding.UTF8.GetBytes(value), null, [.. headers.Select(header => (header.Name, Encoding.UTF8.GetBytes(header.Value)))])
        {
            Offset = offset,
            Stamp = offset,
            Time = DateTimeOffset.UnixEpoch.AddSeconds(offset),
        };

    public static Arrival Half(string id, bool isRequest, long offset, string body = null) => Arrival(
        body ?? (isRequest ? """{"instances":[[1,2],[3,4]]}""" : """{"predictions":[[0.5,0.5],[0.1,0.9]]}"""),
        offset,
        ("ce_id", id),
        ("ce_type", $"org.kubeflow.serving.inference.{(isRequest ? "request" : "response")}"));
}

internal sealed class ListLogger : ILogger
{
    public System.Collections.Concurrent.ConcurrentQueue<string> Lines { get; } = [];

    public IDisposable BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
        Lines.Enqueue(formatter(state, exception));
}
