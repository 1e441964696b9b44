using System.Text;
using Confluent.Kafka;

namespace StreamCal.Functional.Tests.Harness;

internal static class Messages
{
    /// <summary>The last header of this name as text, or null.</summary>
    public static string Header(this Message<byte[], byte[]> message, string name) =>
        message.Headers?.TryGetLastBytes(name, out byte[] value) == true ? Encoding.UTF8.GetString(value) : null;
}
