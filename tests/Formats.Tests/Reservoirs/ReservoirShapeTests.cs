using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Reservoirs;

public class ReservoirShapeTests
{
    private const string Plain = "x,p_0,p_1,label\n1,0.25,0.75,1\n2,0.5,0.5,0";

    [Theory]
    [InlineData("x,0,1,label\n1,0.25,0.75,1\n2,0.5,0.5,0")]
    [InlineData("x,p0,p1,label\n1,0.25,0.75,1\n2,0.5,0.5,0")]
    [InlineData("x,probability(0),probability(1),label\n1,25%,75%,1\n2,50%,50%,0")]
    [InlineData("x,probabilities,label\n1,[0.25 0.75],1.0\n2,[0.5 0.5],0.0")]
    [InlineData("x,probabilities,label\n1,0.75,1\n2,0.5,0")]
    [InlineData("""
        {"x":1,"probabilities":[{"label":"LABEL_1","score":0.75}],"label":1}
        {"x":2,"probabilities":[{"label":"LABEL_0","score":0.5}],"label":0}
        """)]
    public void Probabilities_in_another_shape_give_the_same_reservoir(string text) =>
        Assert.Equal(ReadReservoir(Plain).Reservoir.Hash, ReadReservoir(text).Reservoir.Hash);

    [Theory]
    [InlineData("a,b,label\n1,0,a\n0,1,b", false)]
    [InlineData("a,b,label\n0.5,3,a\n7,1,b", false)]
    [InlineData("a,b,label\n0.5,0.5,a\n0.25,0.75,b", true)]
    public void Columns_named_for_classes_stay_features_unless_they_are_plainly_probabilities(string text, bool hasStatedLoss) =>
        Assert.Equal(["a", "b"], ReadReservoir(text, new() { HasStatedLoss = hasStatedLoss }).Schema.FeatureNames);

    [Fact]
    public void A_prefix_that_catches_another_column_is_told_which() => Refuses(
        () => ReadReservoir("x,predict,p0,p1,label\n1,0,0.75,0.25,1\n2,1,0.25,0.75,0", new() { ProbabilityPrefix = "p" }), "line 3",
            "'predict'");

    [Fact]
    public void A_probability_column_that_is_not_there_is_refused() => Refuses(
        () => ReadReservoir("x,score,label\n1,0.5,a\n2,0.5,b", new() { ProbabilityColumn = "scores" }), "Did you mean 'score'?");

    [Fact]
    public void Amounts_are_numbers()
    {
        string text = Rows(at => at % 2 == 0 ? $"\"$1,{at:D3}.50\"" : $"(${at}.25)");
        Schema schema = ReadReservoir(text).Schema;

        Assert.Equal([1000.5f, -1.25f], ReadEvents(text, schema).Events[..2].Select(item => item.Event.Features.Span[0]));
        Refuses(() => ReadReservoir(text.Replace("$7.25", "$7.2S")), "line 9, column 'x'", "'($7.2S)'");
    }

    [Theory]
    [InlineData("${0}.99")]
    [InlineData("[{0} 1]")]
    public void Measurements_that_repeat_enough_to_be_categories_get_a_warning(string format)
    {
        Schema schema = ReadReservoir(Rows(at => string.Format(null, format, at % 30))).Schema;

        Assert.Equal(30, schema.FeatureNames.Length);
        Assert.Contains("read as categories", Assert.Single(schema.Warnings));
    }

    [Fact]
    public void Categories_that_differ_only_in_case_get_a_warning() =>
        Assert.Contains("'LYON', 'Lyon'", Assert.Single(ReadReservoir(Rows(at => at == 0 ? "LYON" : "Lyon")).Schema.Warnings));

    [Fact]
    public void A_time_among_nested_features_gets_a_warning() => Assert.Contains("'time-column'", Assert.Single(ReadReservoir("""
        {"features":{"x":1,"Time":36},"p_b":1,"label":"a"}
        {"features":{"x":2,"Time":40},"p_b":0,"label":"b"}
        """).Schema.Warnings));

    [Fact]
    public void A_vector_that_NumPy_has_shortened_is_refused_as_that() =>
        Refuses(() => ReadReservoir(Rows(at => $"[{at} 2 ... 3]")), "column 'x'", "tolist()");

    [Fact]
    public void Of_thousands_of_values_the_commonest_are_the_categories()
    {
        string text = Rows(at => at % 2 == 0 ? $"common{at % 200}" : $"rare{at}", count: 4000);

        Schema schema = ReadReservoir(text).Schema;

        Assert.Equal(100, schema.FeatureNames.Count(name => name.StartsWith("x=common", StringComparison.Ordinal)));
        Assert.Equal((100, 0.5), (schema.FeatureNames.Length, schema.Features[0].UnseenShare));
        Assert.Empty(ReadEvents(text, schema).Warnings);
    }

    [Fact]
    public void Every_bad_column_is_listed_at_once() =>
        Refuses(() => ReadReservoir(Rows(at => $"a{at},b{at}").Replace("x,", "x,y,")), "column 'x'", "column 'y'");

    [Fact]
    public void A_feature_called_time_is_kept_by_a_setting_that_the_warnings_name()
    {
        const string Text = "Time,x,p_b,label\n36,1,1,a\n40,2,0,b";
        ColumnSettings settings = new() { Time = "none" };
        Schema dropped = ReadReservoir(Text).Schema;

        Assert.Contains("'time-column'", Assert.Single(dropped.Warnings));
        Assert.Contains("'time-column'", Assert.Single(ReadEvents(Text, dropped).Warnings));
        Assert.Equal("  36 1 | 0 1", ReadEvents(Text, ReadReservoir(Text, settings).Schema, settings).Lines[0]);
    }

    [Fact]
    public void Ids_and_times_may_have_other_names() => Assert.Equal(
        ReadEvents(Clean).Lines, ReadEvents(Clean.Replace("id,time", "key,at"), settings: new() { Id = "key", Time = "at" }).Lines);

    [Fact]
    public void The_column_of_segments_is_text_even_if_it_holds_codes() =>
        Assert.Equal(["x=1", "x=2"], ReadReservoir(Plain, new() { SegmentBy = "x" }).Schema.FeatureNames);

    [Fact]
    public void A_rare_class_of_a_long_file_keeps_its_rows_whatever_their_shape()
    {
        string Text(string header, string format) => header + string.Concat(
            Enumerable.Range(0, 12_000).Select(at => string.Format(null, format, at, at % 400 == 0 ? "b" : "a")));

        Core.Reservoir flat = ReadReservoir(Text("x[0],x[1],p_a,p_b,label\n", "{0},1,0.75,0.25,{1}\n")).Reservoir;

        Assert.Equal(flat.Hash, ReadReservoir(Text("x,a,b,label\n", "[{0} 1],0.75,0.25,{1}\n")).Reservoir.Hash);
    }

    // Checkpoints store the fingerprint. These are what release 1.0.0 makes of each file.
    [Theory]
    [InlineData("x,p_b,label\n$10,1,a\n$20,0,b", "x=$10 x=$20")]
    [InlineData("x,p_b,label\n\"[0, 10]\",1,a\n\"(10, 20]\",0,b", "x=(10, 20] x=[0, 10]")]
    [InlineData("probabilities,p_b,label\n3,1,a\n4,0,b", "probabilities")]
    [InlineData("""
        {"features":{"a":[1],"n":null,"time":3},"z":{"y":1},"p_b":1,"label":"a"}
        {"features":{"a":[1,2],"n":[5],"b":2},"z":{"y":2},"p_b":0,"label":"b"}
        """, "a[0] n z.y a[1] n[0] b")]
    public void What_the_first_release_could_read_keeps_its_features(string text, string names) =>
        Assert.Equal(names, string.Join(' ', ReadReservoir(text).Schema.FeatureNames));

    private static string Rows(Func<int, string> cell, int count = 100) =>
        "x,p_b,label\n" + string.Concat(Enumerable.Range(0, count).Select(at => $"{cell(at)},0.5,{"ab"[at % 2]}\n"));
}
