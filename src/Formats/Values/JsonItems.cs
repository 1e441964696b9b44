using System.Text.Json;

namespace StreamCal.Formats.Values;

/// <summary>Steps through the items of a JSON array, or the fields of an object.</summary>
internal ref struct JsonItems(ReadOnlySpan<byte> json)
{
    private readonly ReadOnlySpan<byte> text = json;
    private Utf8JsonReader reader = JsonText.Open(json);

    /// <summary>The number of items so far, this one included.</summary>
    public int Count { get; private set; }

    /// <summary>The field's name. Null in an array.</summary>
    public string? Name { get; private set; }

    /// <summary>The item's JSON. Empty for null.</summary>
    public ReadOnlySpan<byte> Value { get; private set; }

    public bool MoveNext()
    {
        if (!reader.Read() || reader.CurrentDepth == 0)
        {
            return false;
        }

        if (reader.TokenType == JsonTokenType.PropertyName)
        {
            Name = reader.GetString();
            reader.Read();
        }

        Value = JsonText.Take(ref reader, text);
        Count++;
        return true;
    }
}
