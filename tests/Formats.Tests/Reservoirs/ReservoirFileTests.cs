using StreamCal.Core;
using StreamCal.Formats.Events;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Reservoirs;

public class ReservoirFileTests
{
    [Theory]
    [InlineData("p_foo,p_101", "foo", "101", "foo 101")]
    [InlineData("p_0,p_1", "0.0", "1.0", "0 1")]
    [InlineData("p_false,p_true", "False", "True", "false true")]
    [InlineData("p_01,p_1", "01", "1", "01 1")]
    public void Labels_are_matched_to_their_columns_however_they_are_written(string header, string first, string second, string classes)
    {
        Schema schema = ReadReservoir($"x,{header},label\n1,1,0,{first}\n2,0,1,{second}").Schema;

        Assert.Equal(classes, string.Join(' ', schema.Classes.Names));
        Assert.Equal((0, 1), (schema.ClassOf(first), schema.ClassOf(second)));
    }

    [Theory]
    [InlineData("10 9 2.0 2", "2 9 10")]
    [InlineData("b B 10 9", "10 9 B b")]
    [InlineData("1 01", "01 1")]
    public void Without_probabilities_classes_are_sorted_as_scikit_learn_does(string labels, string classes) => Assert.Equal(
        classes, string.Join(
            ' ', ReadReservoir("x,label\n" + string.Concat(labels.Split(' ').Select(label => $"1,{label}\n"))).Schema.Classes.Names));

    [Fact]
    public void The_classes_setting_gives_the_order() =>
        Assert.Equal(["z", "a", "m"], ReadReservoir("x,label\n1,a\n2,z", new() { Classes = ["z", "a", "m"] }).Schema.Classes.Names);

    [Fact]
    public void One_probability_column_is_that_of_the_second_class() =>
        Assert.Equal(ReadReservoir("x,p_yes,p_no,label\n1,0.75,0.25,yes\n2,0,1,no").Reservoir.Hash,
            ReadReservoir("x,p_no,label\n1,0.25,yes\n2,1,no").Reservoir.Hash);

    [Fact]
    public void A_text_column_is_one_hot_and_an_unseen_value_is_all_zeros()
    {
        Schema schema = ReadReservoir("region,x,p_a,p_b,label\nEU,1,1,0,a\nNA,2,0,1,b\nAsia,3,0,1,b").Schema;

        Reading reading = ReadEvents("x,region,p_a,p_b\n1,NA,1,0\n1,Mars,1,0\n1,,1,0\n1,eu,1,0", schema);

        Assert.Contains("line 3: The reservoir's 'region' has no value 'Mars'", Assert.Single(reading.Warnings));
        Assert.Equal(["region=Asia", "region=EU", "region=NA", "x"], schema.FeatureNames);
        Assert.Equal(["0 0 1 1", "0 0 0 1", "NaN NaN NaN 1", "0 1 0 1"],
            reading.Events.Select(item => string.Join(' ', item.Event.Features.ToArray())));
    }

    [Fact]
    public void A_column_that_is_numeric_but_for_one_typo_is_an_error_there() =>
        Refuses(() => ReadReservoir(Clean.Replace("2.5", "2.S")), "train.csv: line 3, column 'größe'", "'2.S'", "Correct it");

    [Fact]
    public void Numeric_codes_can_be_declared_text() =>
        Assert.Equal(["zip=1", "zip=20"], ReadReservoir("zip,label\n1,a\n20,b\n1.0,b", new() { Text = ["zip"] }).Schema.FeatureNames);

    [Fact]
    public void A_column_of_unique_text_is_refused_until_it_is_ignored()
    {
        string text = "request,x,y\n" + string.Concat(Enumerable.Range(0, 50).Select(at => $"r{at},{at},{at % 2}\n"));

        Refuses(() => ReadReservoir(text, new() { Label = "y" }), "'request'", "'ignore'");
        Assert.Equal(["x"], ReadReservoir(text, new() { Label = "y", Ignore = ["request"] }).Schema.FeatureNames);
    }

    [Fact]
    public void The_probability_prefix_can_be_set() =>
        Assert.Equal(["p_value"],
            ReadReservoir("p_value,pr.a,pr.b,label\n1,1,0,a\n2,0,1,b", new() { ProbabilityPrefix = "pr." }).Schema.FeatureNames);

    [Theory]
    [InlineData("label", "class", "no column 'label'")]
    [InlineData("0.5,crop", "0.5,corp", "line 3: column 'label': 'corp' is none of the classes. Did you mean 'crop'?")]
    [InlineData("0.5,crop", "0.5,", "line 3: column 'label': The label is missing")]
    [InlineData("0.5,0.5", "-1.2,3.4", "line 3: The probabilities include the negative -1.2, so they look like logits")]
    [InlineData("0.5,0.5", "0.5,", "line 3: The probability of 'soil' is missing")]
    public void A_bad_reservoir_is_refused_with_the_place_and_cause(string good, string bad, string message) =>
        Refuses(() => ReadReservoir(Clean.Replace(good, bad)), "train.csv", message);

    [Fact]
    public void Too_many_features_are_refused_before_any_row_is_read() =>
        Refuses(() =>
            ReadReservoir(string.Concat(Enumerable.Range(0, 10_001).Select(at => $"x{at},")) + "label\nbroken"), "10001 features");

    [Fact]
    public void A_long_file_gives_the_sample_that_its_rows_would()
    {
        int[] rows = [.. Enumerable.Range(0, 12_000)];

        Reservoir read = ReadReservoir("x,label\n" + string.Concat(rows.Select(at => $"{at},{at % 2}\n"))).Reservoir;

        Assert.Equal(10_000, read.Count);
        Assert.Equal(
            new Reservoir(["x"], ["0", "1"], [.. rows.Select(at => new ReservoirRow(new float[] { at }, at % 2))]).Hash, read.Hash);
    }
}
