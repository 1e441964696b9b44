using StreamCal.Formats.Events;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Events;

public class NestedFeatureTests
{
    private static readonly Schema Nested = ReadReservoir("emb[0],emb[1],emb[2],user.age,p_b,label\n1,2,3,4,1,a\n1,2,3,5,0,b").Schema;

    [Theory]
    [InlineData("""{"emb":[0,2,0],"user":{"age":4,"more":[{}]}}""")]
    [InlineData("""{"Emb":[[0,2,0]],"user.age":4}""")]
    [InlineData("""{"emb":"[0. 2. 0.]","user":"{'age': 4}"}""")]
    [InlineData("""{"emb":{"type":0,"size":3,"indices":[1],"values":[2]},"user":{"age":[4]}}""")]
    [InlineData("""[{"emb":[0,2,0],"user":{"age":4}}]""")]
    [InlineData("""{"type":0,"size":4,"indices":[1,3],"values":[2,4]}""")]
    [InlineData("\"(4,[1,3],[2.0,4.0])\"")]
    [InlineData("[[0,2,0],4]")]
    public void A_message_and_a_line_of_a_file_give_the_same_features(string features)
    {
        string json = $$"""{"features":{{features}},"probabilities":1}""";

        Assert.EndsWith(" 0 2 0 4 | 0 1", Assert.Single(new Sink(Nested).Take(json).Lines));
        Assert.EndsWith(" 0 2 0 4 | 0 1", Assert.Single(ReadEvents(json, Nested).Lines));
    }

    [Theory]
    [InlineData("[1,2]", "'emb' has 2 values, and in the reservoir it has 3")]
    [InlineData("[1,2,3,4]", "'emb' has 4 values")]
    [InlineData("\"[1 ... 3]\"", "ellipsis")]
    public void An_embedding_of_another_length_is_rejected(string embedding, string cause) =>
        Refuses(() => new Sink(Nested).Take($$"""{"features":{"emb":{{embedding}},"user.age":4},"probabilities":1}"""), cause);

    [Fact]
    public void An_array_that_still_has_the_ignored_columns_is_told_its_length()
    {
        Schema schema = ReadReservoir("plan,x,p_b,label\nbasic,1,1,a\npro,2,0,b", new() { Ignore = ["plan"] }).Schema;

        Refuses(
            () => new Sink(schema).Take("""{"features":["basic",1],"probabilities":1}"""), "1 features, and the event has 2", "('plan')");
    }

    [Fact]
    public void A_ragged_list_that_is_not_used_rejects_no_row()
    {
        string lines = string.Join('\n', Enumerable.Range(0, 300)
            .Select(at => $$"""{"größe":1,"width":2,"tags":[{{string.Join(',', new int[at / 50])}}],"note{{at / 200}}":{},"p_soil":1}"""));

        Assert.Equal(300, ReadEvents(lines).Events.Length);
        Assert.Equal(300, ReadEvents(lines, settings: new() { Ignore = ["tags"] }).Events.Length);
    }

    [Fact]
    public void A_key_that_first_comes_late_in_a_file_is_read()
    {
        string lines = string.Join('\n', Enumerable.Range(0, 200)
            .Select(at => $$"""{"x":{{at}},"p_b":0.5,"label":"{{"ab"[at % 2]}}"{{(at == 150 ? ",\"rare\":7,\"id\":\"e\"" : "")}}}"""));

        Schema schema = ReadReservoir(lines).Schema;

        Assert.Equal(["x", "rare"], schema.FeatureNames);
        Assert.Equal("e  150 7 | 0.5 0.5", ReadEvents(lines, schema).Lines[150]);
    }

    [Fact]
    public void A_misspelt_name_inside_the_features_is_refused_before_any_row() =>
        Refuses(() => ReadEvents("""{"features":{"größe":1,"widht":2},"probabilities":1}"""), "Is 'widht' misspelt?");

    [Fact]
    public void Events_may_lack_what_the_reservoir_often_lacks_but_not_the_rest()
    {
        Schema schema = ReadReservoir("x,a,b,c,p_b,label\n1,1,,,1,a\n2,,1,,0,b\n3,,,1,0,b").Schema;

        Assert.Equal(3, Assert.Single(new Sink(schema).Take("""{"features":{"x":1},"probabilities":1}""").Events).Missing);
        Refuses(() => new Sink(schema).Take("""{"features":{"a":1},"probabilities":1}"""), "such as 'x'");
    }

    [Theory]
    [InlineData("""{"probabilities":0.25}""")]
    [InlineData("""{"features":{},"probabilities":0.25}""")]
    [InlineData("""{"features":"a text that is not used","probabilities":0.25}""")]
    public void A_model_without_features_needs_only_probabilities(string json)
    {
        Schema schema = ReadReservoir("p_b,label\n1,a\n0,b").Schema;

        Assert.EndsWith(" 0 | 0.75 0.25", Assert.Single(new Sink(schema).Take(json).Lines));
        Assert.EndsWith(" 0 | 0.75 0.25", Assert.Single(ReadEvents("p_b\n0.25", schema).Lines));
    }
}
