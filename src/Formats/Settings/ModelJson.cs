using System.Text;
using System.Text.Json;
using StreamCal.Core;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Settings;

/// <summary>A model's settings file. One without a schemaVersion is version 1.</summary>
internal static class ModelJson
{
    public const string FileName = "model.json";

    private const int Version = 1, MaxBytes = 1_000_000;

    public static ModelSettings Read(string path, ModelSettings defaults)
    {
        try
        {
            byte[] bytes = new FileInfo(path).Length <= MaxBytes ? File.ReadAllBytes(path)
                : throw new InputException($"The file is past the limit of {MaxBytes:N0} bytes. It should hold settings alone.");
            return Parse(new TextEncoding().Detect(bytes).GetString(bytes).TrimStart('\uFEFF'), defaults);
        }
        catch (InputException error)
        {
            throw error.At(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException("The file cannot be read. Check the path and its permissions.").At(path);
        }
    }

    public static ModelSettings Parse(string json, ModelSettings defaults)
    {
        try
        {
            byte[] bytes = string.IsNullOrWhiteSpace(json) ? throw Empty() : Encoding.UTF8.GetBytes(json);
            using var document = JsonDocument.Parse(bytes, SettingValues.ModelJsonOptions);
            JsonProperty[] keys = document.RootElement.ValueKind == JsonValueKind.Object ? [.. document.RootElement.EnumerateObject()]
                : throw new InputException("""The settings are not a JSON object. Write them as {"alpha": 0.1}.""");
            InputException.ThrowIfAny(keys.Where(key => key.Name == "schemaVersion" && key.Value.GetRawText() != $"{Version}")
                .Select(key =>
                    $"'schemaVersion' is {Wording.Quote(key.Value.GetRawText())}, and this release reads {Version}. Upgrade StreamCal."));
            InputException.ThrowIfAny(keys.CountBy(key => key.Name).Where(key => key.Value > 1)
                .Select(key =>
                    $"{Wording.Quote(key.Key)} is given {key.Value} times. Give it once, with a list if it has several values."));
            return Setting.ApplyAll(
                defaults,
                keys.Where(key => key is { Name: not ("schemaVersion" or "$schema"), Value.ValueKind: not JsonValueKind.Null })
                    .Select(key => (key.Name, Values(key.Value))),
                name => Wording.Quote(name));
        }
        catch (Exception error) when (LenientJson.IsSyntaxError(error))
        {
            throw LenientJson.Refusal(error);
        }
    }

    // More often a write that failed than a wish for the defaults.
    private static InputException Empty() => new("The file is empty. Write {} for the defaults, or remove it.");

    private static string[] Values(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray().Select(LenientJson.Text)] : [LenientJson.Text(value)];
}
