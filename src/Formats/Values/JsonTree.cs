using StreamCal.Core;

namespace StreamCal.Formats.Values;

/// <summary>Looks at one value, which is empty for null, and says whether to go on into its parts.</summary>
internal delegate bool JsonVisitor(string name, ReadOnlySpan<byte> value);

/// <summary>
/// Names the parts of nested features, alike for reservoirs, files of events and messages: a list's items are "emb[0]",
/// an object's fields are "image.width", and the fields of "features" itself go by their own names.
/// </summary>
internal static class JsonTree
{
    public const string Root = "features";

    private const int MaxNameLength = 1_000;

    public static void Walk(string name, ReadOnlySpan<byte> value, JsonVisitor visit)
    {
        if (!visit(name, value) || !JsonText.IsNested(value))
        {
            return;
        }

        if (name.Length > MaxNameLength)
        {
            throw new InputException($"The name {Wording.Quote(name)} is past the limit of {MaxNameLength:N0} characters. Shorten it.");
        }

        var items = new JsonItems(SparkVector.Expand(value));
        while (items.MoveNext())
        {
            string inner = items.Name is not { } field ? $"{name}[{items.Count - 1}]" : name == Root ? field.Trim() : $"{name}.{field}";
            Walk(inner, items.Value, visit);
        }
    }
}
