using StreamCal.Formats.KServe;
using StreamCal.Formats.Messages;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Messages;

public class KServeFormatTests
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
    [InlineData("""{"instances":[{"größe":[1,3],"width":[2,4],"note":["a"]}]}""", Predictions)]
    [InlineData("""{"instances":[[{"größe":1,"width":2}],[{"größe":3,"width":4}]]}""", Predictions)]
    [InlineData("""{"instances":[[{"größe":1,"width":2},{"größe":3,"width":4}]]}""", Predictions)]
    [InlineData("""{"instances":[{"größe":{"7":1,"3":3},"width":{"3":4,"7":2}}]}""", Predictions)]
    [InlineData("""{"inputs":{"größe":[1,3],"width":[2,4]}}""", """{"outputs":[[0.25,0.75],[1.0,0.0]]}""")]
    [InlineData(Instances, """
        {"outputs":[{"name":"proba_soil","shape":[2],"data":[0.75,0]},{"name":"proba_crop","shape":[2],"data":[0.25,1]}]}
        """)]
    [InlineData(Instances, """
        {"outputs":[{"name":"y","shape":[2],"data":["soil","crop"]},{"name":"probability(crop)","shape":[2,1],"data":[0.25,1]}]}
        """)]
    [InlineData(Instances, """{"outputs":[{"name":"crop","shape":[2],"data":[0.25,1]},{"name":"soil","shape":[2],"data":[0.75,0]}]}""")]
    [InlineData(Instances, """{"predictions":[{"y":"soil","Probability_crop":0.25,"Probability_soil":0.75},{"y":"crop","Probability_crop":1}]}""")]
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
        Refuses(() => MessageDecoder.Decode(Half("response", response), null, new Sink()), "PREDICT_PROBA=true");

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
    [InlineData("""{"instances":[{"größe":[1,3],"width":[2]}]}""", "'width' does not have 2 values")]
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

    [Fact]
    public void Outputs_that_are_named_for_no_class_are_not_guessed_at() => Refuses(
        () => Join(Instances, """{"outputs":[{"name":"a","shape":[2],"data":[0.5,0.1]},{"name":"b","shape":[2],"data":[0.5,0.9]}]}""",
            Assert.Fail),
        "'a', 'b'", "'proba_crop'");

    [Theory]
    [InlineData("""{"instances":[{"emb":[1,2],"x":5},{"emb":[3,4],"x":5}]}""")]
    [InlineData("""{"instances":[{"emb":[[1,2],[3,4]],"x":5}]}""")]
    [InlineData("""{"inputs":[{"name":"emb","shape":[2,2],"data":[1,2,3,4]},{"name":"x","shape":[2],"data":[5,5]}]}""")]
    public void An_embedding_is_told_from_a_column_of_rows(string request)
    {
        var sink = new Sink(ReadReservoir("emb[0],emb[1],x,p_b,label\n1,2,3,1,a\n1,2,4,0,b").Schema);

        MessageDecoder.Decode(Half("response", Predictions), Half("request", request), sink);

        Assert.Equal([[1, 2, 5], [3, 4, 5]], sink.Events.Select(item => item.Event.Features.ToArray()));
    }

    [Theory]
    [InlineData("request", "")]
    [InlineData("response", "")]
    [InlineData("response", """{"live":true}""")]
    [InlineData("response", """{"name":"m","ready":true}""")]
    [InlineData("response", """{"models":["m"]}""")]
    [InlineData("response", """{"name":"m","versions":null,"platform":"","inputs":[],"outputs":[{"name":"y","shape":[-1]}]}""")]
    [InlineData("response", "# HELP requests_total")]
    public void A_call_that_is_no_inference_is_passed_over(string type, string body) =>
        Assert.IsType<DecodeResult.PassedOver>(MessageDecoder.Decode(Half(type, body), null, new Sink()));

    [Theory]
    [InlineData("{}", "predictor", true)]
    [InlineData("{}", "", true)]
    [InlineData("{}", "transformer", false)]
    [InlineData("{}", "explainer", false)]
    [InlineData("""{"kserve-component":"transformer"}""", "transformer", true)]
    [InlineData("""{"kserve-component":"transformer"}""", "predictor", false)]
    [InlineData("""{"kserve-namespace":"prod"}""", "predictor", true)]
    [InlineData("""{"kserve-namespace":"staging"}""", "predictor", false)]
    public void Only_one_component_and_namespace_count(string settings, string component, bool counts)
    {
        InputMessage half = Half("request", Instances, ("ce_component", Utf8(component)), ("ce_namespace", Utf8("prod")));

        DecodeResult result = MessageDecoder.Decode(half, null, new Sink(settings: settings));

        Assert.Equal(counts, result == new DecodeResult.NeedsOtherHalf("r", IsRequest: true));
        Assert.Equal(counts, result is not DecodeResult.PassedOver);
    }

    [Theory]
    [InlineData("""{"instances":["a text","another"]}""")]
    [InlineData("""{"instances":[{"tokens":[1,2,3]},{"tokens":[4]}]}""")]
    [InlineData("""{"instances":[{"text":["a text","another"]}]}""")]
    public void A_model_without_features_takes_any_rows(string request)
    {
        var sink = new Sink(ReadReservoir("p_b,label\n1,a\n0,b").Schema);

        MessageDecoder.Decode(Half("request", request), Half("response", Predictions), sink);

        Assert.Equal(["r", "r/1"], sink.Events.Select(item => item.Event.Id));
    }

    [Fact]
    public void The_response_picks_the_version()
    {
        var sink = new Sink();

        MessageDecoder.Decode(Half("request", Instances), Half("response", Predictions.Replace("{", """{"model_version":"v2",""")), sink);

        Assert.Equal(["v2"], sink.Versions);
    }

    [Fact]
    public void A_batch_past_the_limit_is_refused_before_any_row_is_decoded()
    {
        var sink = new Sink(
            ReadReservoir("x,p_b,label\n" + string.Concat(Enumerable.Range(0, 2000).Select(at => $"c{at / 2},1,{"ab"[at % 2]}\n"))).Schema);
        string rows = string.Join(',', Enumerable.Repeat(0.5, 10_000));

        Refuses(
            () => MessageDecoder.Decode(
                Half("request", $$"""{"instances":[{{rows}}]}"""), Half("response", $$"""{"predictions":[{{rows}}]}"""), sink),
            "up to 9,980 rows");
        Assert.Empty(sink.Events);
    }

    private static InputMessage Half(string type, string body, params (string, byte[])[] headers) => new(
        Utf8(body), [("ce_id", Utf8("r")), ("ce_type", Utf8($"org.kubeflow.serving.inference.{type}")), .. headers], 0,
            DateTimeOffset.UnixEpoch);

    private static string[] Join(string request, string response, Action<string> reject)
    {
        var sink = new Sink();
        Assert.IsType<DecodeResult.NeedsOtherHalf>(MessageDecoder.Decode(Half("response", response), null, sink));
        Assert.Same(DecodeResult.Done, MessageDecoder.Decode(Half("request", request), Half("response", response), sink));
        sink.RejectedRows.ForEach(reject);
        return sink.Lines;
    }
}
