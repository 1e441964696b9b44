using StreamCal.Formats.KServe;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.KServe;

public class InferenceTests
{
    private const string Instances = """{"instances":[[1,2],[3,4]]}""", Predictions = """{"predictions":[[0.25,0.75],[1.0,0.0]]}""";

    [Theory]
    [InlineData(Instances, Predictions)]
    [InlineData("""{"instances":[{"width":2,"größe":1},{"größe":[3],"width":[4]}]}""",
        """{"predictions":[{"soil":0.75,"crop":0.25},{"crop":1}]}""")]
    [InlineData(Instances, """{"predictions":[0.75,0.0]}""")]
    [InlineData(
        """{"inputs":[{"name":"x","shape":[2,2],"datatype":"FP32","data":[1,2,3,4]}]}""",
        """{"outputs":[{"name":"y","shape":[2,2],"datatype":"FP32","data":[[0.25,0.75],[1,0]]}]}""")]
    [InlineData(
        """{"inputs":[{"name":"width","shape":[2],"datatype":"FP32","data":[2,4]},{"name":"größe","shape":[2,1],"datatype":"FP32","data":[1,3]}]}""",
        """{"outputs":[{"name":"predict","shape":[2],"datatype":"INT64","data":[1,0]},{"name":"predict_proba","shape":[2,2],"data":[0.25,0.75,1,0]}]}""")]
    public void Every_body_of_a_batch_gives_the_same_events(string request, string response) =>
        Assert.Equal(
            ["r 1970-01-01 00:00:00Z 1 2 | 0.25 0.75", "r/1 1970-01-01 00:00:00Z 3 4 | 1 0"], Join(request, response, Assert.Fail));

    [Fact]
    public void A_row_without_a_batch_dimension_is_one_event() => Assert.EndsWith("1 2 | 0.25 0.75", Assert.Single(Join(
        """{"inputs":[{"name":"x","shape":[2],"data":[1,2]}]}""", """{"outputs":[{"name":"y","shape":[2],"data":[0.25,0.75]}]}""",
        Assert.Fail)));

    [Theory]
    [InlineData("""{"predictions":[1,0]}""")]
    [InlineData("""{"predictions":["soil","crop"]}""")]
    [InlineData("""{"outputs":[{"name":"output-0","shape":[2,1],"datatype":"FP64","data":[1.0,0.0]}]}""")]
    public void Labels_are_rejected_with_the_switch_that_cures_them(string response) =>
        Refuses(() => Inference.Check(Half(false, response), Files.Schema), "PREDICT_PROBA=true");

    [Fact]
    public void A_bad_row_is_rejected_alone()
    {
        List<string> rejected = [];

        Assert.StartsWith("r/1", Assert.Single(Join("""{"instances":[[1],[3,4]]}""", Predictions, rejected.Add)));
        Assert.StartsWith("row 1: The reservoir has 2 features", Assert.Single(rejected));
    }

    [Theory]
    [InlineData("""{"instances":[[1,2],[1,2],[1,2]]}""", "has 3 rows and its response has 2")]
    [InlineData("""{"inputs":[{"name":"x","shape":[2000000000,2],"data":[1,2]}]}""", "do not fill its shape")]
    [InlineData("""{"error":"no"}""", "no 'instances' or 'inputs'")]
    public void A_request_that_does_not_fit_is_refused(string request, string cause) =>
        Refuses(() => Join(request, Predictions, Assert.Fail), cause);

    [Theory]
    [InlineData("\"data\":{\"instances\":[[1,2]]}")]
    [InlineData("\"data\":\"{\\\"instances\\\":[[1,2]]}\"")]
    [InlineData("\"data_base64\":\"eyJpbnN0YW5jZXMiOltbMSwyXV19\"")]
    public void A_structured_event_carries_its_attributes_and_body_in_the_value(string data)
    {
        string json =
            $$"""{"specversion":"1.0","id":"r","type":"org.kubeflow.serving.inference.request","inferenceservicename":"m",{{data}}}""";

        CloudEvent half =
            CloudEvent.From(name => name == "content-type" ? "application/cloudevents+json; charset=UTF-8" : null, Utf8(json));

        Assert.Equal(("r", true, "m"), (half.Id, half.IsRequest, half.Service));
        Assert.Equal(Utf8("""{"instances":[[1,2]]}"""), half.Body.ToArray());
    }

    private static CloudEvent Half(bool isRequest, string body) => new("r", isRequest, null, null, Utf8(body));

    private static string[] Join(string request, string response, Action<string> reject) =>
        [.. Inference.Join(Half(true, request), Half(false, response), Files.Schema, DateTimeOffset.UnixEpoch, reject).Select(Describe)];
}
