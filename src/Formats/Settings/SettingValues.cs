using System.Globalization;
using System.Text;
using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Settings;

/// <summary>The kinds of value that a setting can have.</summary>
internal static class SettingValues
{
    private static readonly (string Name, double Seconds)[] Units =
        [("ms", 0.001), ("s", 1), ("m", 60), ("h", 3600), ("d", 86400), ("", 1)];

    /// <summary>A file that people edit may have comments and trailing commas.</summary>
    public static JsonDocumentOptions ModelJsonOptions => new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value
        : throw Not(text, "a number. Write one such as 0.1, with a decimal point");

    public static double NotNegative(string text) => Number(text) is >= 0 and var value ? value : throw Not(text, "0 or more. Raise it");

    public static int Count(string text, int min = 1, int max = int.MaxValue) =>
        int.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out int value) && value >= min && value <= max ? value
        : throw Not(text, $"a count. Give a whole number {(max == int.MaxValue ? $"of {min} or more" : $"from {min} to {max}")}");

    public static bool Truth(string text) =>
        bool.TryParse(text, out bool value) ? value : throw Not(text, "true or false. Give one of those");

    public static string NotEmpty(string text) => string.IsNullOrWhiteSpace(text) ? throw Not(text, "a name. Give one") : text;

    public static T Choice<T>(string text)
        where T : struct, Enum =>
            Enum.Parse<T>(Choice(text, [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())]), ignoreCase: true);

    public static string Choice(string text, IReadOnlyList<string> choices) =>
        choices.FirstOrDefault(choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"{Wording.Quote(text)} is not a choice. {Spelling.Suggest(text, choices)}");

    public static TimeSpan Duration(string text)
    {
        (string unit, double seconds) = Units.First(each => text.EndsWith(each.Name, StringComparison.Ordinal));
        return double.TryParse(text.AsSpan(..^unit.Length), NumberStyles.Float, CultureInfo.InvariantCulture, out double count)
            && count * seconds is >= 0.001 and <= 366 * 86400
            ? TimeSpan.FromSeconds(count * seconds)
            : throw Not(text, "a duration from 1ms to a year. Write one such as 500ms, 30s, 15m, 2h or 7d");
    }

    public static Share Range(string text) =>
        text.Split("..") is [var low, var high] && text != ".." && new Share(End(low), End(high)) is var share
            && !(share.AtLeast > share.AtMost)
            ? share
            : throw Not(text, "a range. Write one such as 0.1..0.3, ..0.3 or 0.1.., the lower end first");

    public static (string Class, Share Share) NamedRange(string text) => text.LastIndexOf('=') is > 0 and var at
        ? (text[..at], Range(text[(at + 1)..]))
        : throw Not(text, "a class and a range. Write one such as soil=0.1..0.3");

    public static DecimalMark Mark(string text) =>
        Choice(text, ["point", "comma"]) == "point" ? DecimalMark.Point : DecimalMark.StatedComma;

    public static string TopicName(string text)
    {
        bool isLegal = text is { Length: > 0 and <= 249 } and not ("." or "..")
            && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-');
        return isLegal ? text : throw Not(text, "a topic's name. Use up to 249 letters, digits, dots, dashes and underscores");
    }

    /// <summary>Each text is "part=path", or a JSON object of paths by part.</summary>
    public static FieldMap Fields(string[] texts)
    {
        MappedField[] fields =
            [.. texts.SelectMany(Pairs).Select(pair => new MappedField(Choice(pair.Part, FieldMap.Parts), new(pair.Path)))];
        InputException.ThrowIfAny(fields.CountBy(field => field.Part).Where(part => part.Value > 1)
            .Select(part => $"'{part.Key}' is given {part.Value} times. Give it one path."));
        return new FieldMap(fields);
    }

    private static (string Part, string Path)[] Pairs(string text)
    {
        if (!text.TrimStart().StartsWith('{'))
        {
            return text.Split('=', 2) is [var part, var path] ? [(part, path)]
                : throw Not(text, "a part and its path. Write one such as features=request.inputs");
        }

        using JsonDocument document = JsonDocument.Parse(Encoding.UTF8.GetBytes(text), ModelJsonOptions);
        return [.. document.RootElement.EnumerateObject().Select(field => (field.Name, PathIn(field.Value)))];
    }

    private static string PathIn(JsonElement value) => value.ValueKind is JsonValueKind.String or JsonValueKind.Null
        ? value.GetString() ?? ""
        : throw Not(value.GetRawText(), "a path. Write one such as \"request.inputs\"");

    private static double? End(string text) =>
        text.Length == 0 ? null : Number(text) is >= 0 and <= 1 and var share ? share : throw Not(text, "a share. Give one from 0 to 1");

    private static InputException Not(string text, string what) => new($"{Wording.Quote(text)} is not {what}.");
}
