namespace StreamCal.Worker.Http;

/// <summary>The examples of the OpenAPI document. They are for the demo's model, so that anyone can send them as they are.</summary>
internal static class ApiExamples
{
    public const string Model = "landsat";

    public const string Event = """
        {
          "id": "r1",
          "features": [92,115,120,94,84,102,106,79,84,102,102,83,101,126,133,103,92,112,118,85,
                       84,103,104,81,102,126,134,104,88,121,128,100,84,107,113,87],
          "probabilities": [0.01, 0.3, 0.6, 0.04, 0.01, 0.04]
        }
        """;

    public const string Label = """{"id": "r1", "label": "grey-soil"}""";

    public const string SetRequest = """[{"id": "r1", "probabilities": [0.01, 0.3, 0.6, 0.04, 0.01, 0.04]}]""";
}
