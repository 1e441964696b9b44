using System.Text;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>Where a team's own messages keep one part of an event.</summary>
internal sealed record MappedField(string Part, JsonPath Path)
{
    public byte[] Utf8Part { get; } = Encoding.UTF8.GetBytes(Part);
}

/// <summary>The setting 'fields'. A part that it leaves out is looked for under its usual name.</summary>
internal sealed class FieldMap(MappedField[] all)
{
    public const string Id = "id", Time = "time", Version = "version", Label = "label";
    public const string Features = "features", Probabilities = "probabilities";

    public static FieldMap None { get; } = new([]);

    public static IReadOnlyList<string> Parts { get; } = [Id, Features, Probabilities, Time, Version, Label];

    public MappedField[] All { get; } = all;

    public bool IsEmpty => All.Length == 0;

    public bool HasRootPath { get; } = all.Any(field => field.Path.IsRoot);

    public bool OnlyHidesParts { get; } = all.All(field => field.Path.Text.Length == 0);

    public JsonPath? PathOf(string part) => Array.Find(All, field => field.Part == part)?.Path;
}
