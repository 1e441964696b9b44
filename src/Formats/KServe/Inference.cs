using System.Text;
using System.Text.Json;
using StreamCal.Formats.Events;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.KServe;

/// <summary>Makes events of a request and its response.</summary>
internal static class Inference
{
    /// <summary>Refuses a half that no partner could make usable, so that its sender hears at once.</summary>
    public static void Check(CloudEvent half, Schema schema) =>
        _ = half.IsRequest ? InferenceBody.Requests(half.Body, schema.Columns.Count) : InferenceBody.Responses(half.Body);

    public static void Check(CloudEvent half) => _ = half.IsRequest ? InferenceBody.Requests(half.Body, 0) : InferenceBody.Responses(half.Body);

    public static string? VersionOf(CloudEvent response) =>
        JsonText.Of(new JsonPath("model_version").Find(LenientJson.Mend(response.Body).Span), "model_version");

    /// <summary>One event for each row, with the id "id/row" after the first. A bad row is reported and passed over.</summary>
    public static List<DecodedEvent> Join(
        CloudEvent request, CloudEvent response, Schema schema, DateTimeOffset time, Action<string> reject)
    {
        string[] features = InferenceBody.Requests(request.Body, schema.Columns.Count);
        string[] probabilities = InferenceBody.Responses(response.Body);
        if (features.Length == 1 && probabilities.Length == schema.Classes.Count && !probabilities.Any(row => row[0] is '[' or '{'))
        {
            probabilities = [$"[{string.Join(',', probabilities)}]"];
        }

        if (features.Length != probabilities.Length)
        {
            throw new InputException($"The request {Quoting.Quote(request.Id)} has {features.Length} rows and its response has "
                + $"{probabilities.Length}. Give each inference its own id, and one prediction for each row.");
        }

        List<DecodedEvent> events = [];
        for (int row = 0; row < features.Length; row++)
        {
            try
            {
                Utf8JsonReader input = Open(features[row]), output = Open(probabilities[row]);
                var tags = new EventTags(row, row == 0 ? request.Id : $"{request.Id}/{row}", request.Time ?? time);
                events.Add(
                    DecodedEvent.Of(schema, JsonValues.Features(ref input, schema), JsonValues.Probabilities(ref output, schema), tags));
            }
            catch (Exception error) when (error is InputException || LenientJson.IsSyntaxError(error))
            {
                reject((error as InputException ?? LenientJson.Refusal(error)).At($"row {row + 1}").Message);
            }
        }

        return events;
    }

    private static Utf8JsonReader Open(string row)
    {
        var json = new Utf8JsonReader(Encoding.UTF8.GetBytes(row));
        json.Read();
        return json;
    }
}
