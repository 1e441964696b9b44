using System.Text;

namespace StreamCal.Formats.Messages;

/// <summary>A message as it came from Kafka or over HTTP.</summary>
/// <param name="Value">Its body.</param>
/// <param name="Headers">Its headers, under the names that they have in Kafka.</param>
/// <param name="Position">Gives the draw of an event that has no id, so no two messages of a model should share one.</param>
/// <param name="Time">Stands in where the message has no time of its own.</param>
internal readonly record struct InputMessage(
    ReadOnlyMemory<byte> Value, (string Name, byte[] Value)[] Headers, long Position, DateTimeOffset Time)
{
    /// <summary>The last header of this name, whatever its case.</summary>
    public string? Header(string name)
    {
        for (int at = Headers.Length - 1; at >= 0; at--)
        {
            if (Headers[at].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return Encoding.UTF8.GetString(Headers[at].Value);
            }
        }

        return null;
    }
}
