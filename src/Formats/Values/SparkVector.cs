using System.Text;
using StreamCal.Core;

namespace StreamCal.Formats.Values;

/// <summary>Spark's vectors, as it writes them to Parquet and JSON: {"type":0,"size":3,"indices":[1],"values":[0.5]}.</summary>
internal static class SparkVector
{
    /// <summary>A dense or sparse vector as a plain JSON list. Any other value is returned as it is.</summary>
    public static ReadOnlySpan<byte> Expand(ReadOnlySpan<byte> json)
    {
        if (!JsonText.IsObject(json) || json.IndexOf("\"values\""u8) < 0)
        {
            return json;
        }

        ReadOnlySpan<byte> type = default, size = default, indices = default, values = default;
        var fields = new JsonItems(json);
        while (fields.MoveNext())
        {
            switch (fields.Name)
            {
                case "type":
                    type = fields.Value;
                    break;
                case "size":
                    size = fields.Value;
                    break;
                case "indices":
                    indices = fields.Value;
                    break;
                case "values":
                    values = fields.Value;
                    break;
                default:
                    return json;
            }
        }

        bool isSparse = JsonText.IsList(values) && JsonText.IsList(indices) && !size.IsEmpty;
        bool isDense = JsonText.IsList(values) && type is [(byte)'1'];
        return isDense ? values : isSparse ? Densify(size, indices, values) : json;
    }

    private static byte[] Densify(ReadOnlySpan<byte> size, ReadOnlySpan<byte> indexList, ReadOnlySpan<byte> valueList)
    {
        if (!int.TryParse(size, out int length) || length < 0 || length > Limits.Features)
        {
            throw new InputException($"A sparse vector's size is {Wording.Quote(Encoding.UTF8.GetString(size))}, "
                + $"and the limit is {Limits.Features}. Use a shorter vector, or list it in 'ignore'.");
        }

        string[] dense = new string[length];
        Array.Fill(dense, "0");
        var indices = new JsonItems(indexList);
        var values = new JsonItems(valueList);
        while (indices.MoveNext())
        {
            if (!values.MoveNext() || !int.TryParse(indices.Value, out int index) || (uint)index >= length)
            {
                throw Mismatch();
            }

            dense[index] = values.Value.IsEmpty ? "null" : Encoding.UTF8.GetString(values.Value);
        }

        return values.MoveNext() ? throw Mismatch() : Encoding.UTF8.GetBytes($"[{string.Join(',', dense)}]");
    }

    private static InputException Mismatch() =>
        new("A sparse vector's indices do not fit its size and values. Give one index under the size for each value.");
}
