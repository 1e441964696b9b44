using System.Text.Json;
using StreamCal.Formats.Events;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Events;

public class ProbabilityShapeTests
{
    private const string Expected = "1 | 0.125 0.5 0.25 0.125";

    private static readonly Schema Four = ReadReservoir("x,p_a,p_b,p_c,p_d,label\n1,1,0,0,0,a\n2,0,1,0,0,b").Schema;

    [Theory]
    [InlineData("[[0.125,0.5,0.25,0.125]]")]
    [InlineData("[12.5,50,25,12.5]")]
    [InlineData("""[{"label":"b","score":0.5},{"label":"c","score":0.25},{"label":"a","score":0.125},{"label":"d","score":0.125}]""")]
    [InlineData("""[[{"label":"b","score":0.5},{"label":"c","score":0.25}]]""")]
    [InlineData("""[{"probability":0.5,"class":"B"},{"probability":"25%","class":"C"}]""")]
    [InlineData("""[{"key":"b","value":0.5},{"key":"c","value":0.25}]""")]
    [InlineData("""[["b",0.5],["c",0.25]]""")]
    [InlineData("""{"b":0.5,"c":0.25}""")]
    [InlineData("""{"a":null,"b":0.5,"c":0.25,"d":null}""")]
    [InlineData("""{"sequence":"a text","labels":["b","c"],"scores":[0.5,0.25]}""")]
    [InlineData("""{"species":"b","node":7,"probability(a)":0.125,"probability(b)":0.5,"probability(c)":0.25,"probability(d)":0.125}""")]
    [InlineData("""{"type":1,"size":null,"indices":null,"values":[0.125,0.5,0.25,0.125]}""")]
    public void Each_shape_is_read_from_a_message_a_line_and_a_cell(string json)
    {
        string message = $$"""{"features":{"x":1},"probabilities":{{json}}}""";

        Assert.EndsWith(Expected, Assert.Single(new Sink(Four).Take(message).Lines));
        Assert.EndsWith(Expected, Assert.Single(ReadEvents(message, Four).Lines));
        Each_printed_form_is_read_from_a_cell_and_a_string(json);
    }

    [Theory]
    [InlineData("[0.125 0.5   0.25\n 1.25e-01]")]
    [InlineData("array([0.125, 0.5  , 0.25 , 0.125], dtype=float32)")]
    [InlineData("[np.float64(0.125), np.float64(0.5), np.float64(0.25), np.float64(0.125)]")]
    [InlineData("(0.125, 0.5, 0.25, 0.125)")]
    [InlineData("c(0.125, 0.5, 0.25, 0.125)")]
    [InlineData("{0.125,0.5,0.25,0.125}")]
    [InlineData("[0,125; 0,5; 0,25; 0,125]")]
    [InlineData("0.125|0.5|0.25|0.125")]
    [InlineData("(4,[0,1,2,3],[0.125,0.5,0.25,0.125])")]
    [InlineData("{'b': 0.5, 'c': 0.25, 'd': None}")]
    [InlineData("[{'label': 'b', 'score': 0.5}, {'label': 'c', 'score': 0.25}]")]
    [InlineData("[('b', 0.5), ('c', 0.25)]")]
    [InlineData("{b=0.5, c=0.25}")]
    [InlineData("{b -> 0.5, c -> 0.25}")]
    public void Each_printed_form_is_read_from_a_cell_and_a_string(string text)
    {
        string csv = $"x,out\n1,\"{text.Replace("\"", "\"\"")}\"";
        string message = JsonSerializer.Serialize(new { features = new[] { 1 }, probabilities = text });

        Assert.EndsWith(Expected, Assert.Single(ReadEvents(csv, Four, new() { ProbabilityColumn = "out" }).Lines));
        Assert.EndsWith(Expected, Assert.Single(new Sink(Four).Take(message).Lines));
    }

    [Theory]
    [InlineData("x,a,b,c,d\n1,0.125,0.5,0.25,0.125")]
    [InlineData("D_prob,C_prob,B_prob,A_prob,x\n0.125,0.25,0.5,0.125,1")]
    [InlineData("x,p_a,p_b,p_c,p_d\n1,,0.5,0.25,NA")]
    public void Columns_may_be_named_for_their_classes_and_the_unlikely_left_empty(string csv) =>
        Assert.EndsWith(Expected, Assert.Single(ReadEvents(csv, Four).Lines));

    [Fact]
    public void One_item_is_the_top_class() => Assert.EndsWith(
        "0.1 0.7 0.1 0.1", Assert.Single(new Sink(Four).Take("""{"features":[1],"probabilities":{"label":"b","score":0.7}}""").Lines));

    [Theory]
    [InlineData("""{"a":0.1,"b":0.1}""", "leaves more for some other class")]
    [InlineData("""[{"label":"a","score":0.9},{"label":"b","score":0.8}]""", "sum to 1.7")]
    [InlineData("""[{"label":"a","score":0.5},{"label":"a","score":0.4}]""", "'a' has two probabilities")]
    [InlineData("""[{"label":"LABEL_0","score":0.9}]""", "'LABEL_0' is not a class")]
    [InlineData("""{"a":0.25,"b":0.25,"c":0.25,"d":0.24,"e":0.01}""", "'e' is not a class")]
    [InlineData("""{"a":"high","b":0.9}""", "looks like a label or a typo")]
    [InlineData("""[{"label":"a","score":0.5},0.5]""", "Name all of them")]
    [InlineData("""{"labels":["a"],"scores":[0.5,0.5]}""", "1 classes beside 2")]
    [InlineData("[[0.25,0.25,0.25,0.25],[1,0,0,0]]", "Give one row")]
    [InlineData("{}", "is missing")]
    [InlineData("""{"size":2000000000,"indices":[1],"values":[1]}""", "the limit is 10000")]
    [InlineData("""{"size":4,"indices":[4],"values":[1]}""", "do not fit")]
    public void What_could_mean_something_else_is_rejected(string json, string cause) =>
        Refuses(() => new Sink(Four).Take($$"""{"features":[1],"probabilities":{{json}}}"""), cause);

    [Fact]
    public void Two_sets_of_columns_that_could_be_the_probabilities_are_refused() =>
        Refuses(() => ReadEvents("größe,width,crop,soil,prob_crop,prob_soil\n1,2,0.5,0.5,1,0"), "'crop'", "'prob_crop'",
            "'probability-prefix'");
}
