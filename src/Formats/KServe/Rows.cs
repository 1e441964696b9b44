using System.Runtime.InteropServices;
using System.Text.Json;

namespace StreamCal.Formats.KServe;

/// <summary>
/// The rows of a batch, each as the JSON of an event's features or probabilities. A row is made only when it is asked for.
/// </summary>
internal sealed record Rows(int Count, IEnumerable<byte[]> Items)
{
    public static Rows Of(IReadOnlyCollection<JsonElement> items) => new(items.Count, items.Select(Json));

    public static Rows Concat(IReadOnlyCollection<Rows> parts) => new(parts.Sum(part => part.Count), parts.SelectMany(part => part.Items));

    /// <summary>Objects whose fields are the columns. Each column gives its value in a row, or null if it has none.</summary>
    public static Rows OfColumns(int count, IEnumerable<(string Name, Func<int, byte[]?> ValueAt)> columns)
    {
        (byte[] Key, Func<int, byte[]?> ValueAt)[] keyed = [.. columns.Select(column => (KeyOf(column.Name), column.ValueAt))];
        return new(count, Enumerable.Range(0, count).Select(row =>
            Join('{', keyed.Select(column => (byte[])[.. column.Key, .. column.ValueAt(row) ?? "null"u8]), '}')));
    }

    public static byte[] Json(JsonElement value) => JsonMarshal.GetRawUtf8Value(value).ToArray();

    public static byte[] List(IEnumerable<byte[]> items) => Join('[', items, ']');

    private static byte[] KeyOf(string name) => [(byte)'"', .. JsonEncodedText.Encode(name).EncodedUtf8Bytes, .. "\":"u8];

    private static byte[] Join(char opener, IEnumerable<byte[]> items, char closer)
    {
        List<byte> json = [(byte)opener];
        foreach (byte[] item in items)
        {
            if (json.Count > 1)
            {
                json.Add((byte)',');
            }

            json.AddRange(item);
        }

        return [.. json, (byte)closer];
    }
}
