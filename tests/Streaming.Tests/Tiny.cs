using System.Text;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Tests.Support;

internal static partial class Tiny
{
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
