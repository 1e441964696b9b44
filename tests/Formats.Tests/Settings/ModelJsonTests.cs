using StreamCal.Core;
using StreamCal.Formats.Settings;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Settings;

public class ModelJsonTests
{
    [Fact]
    public void A_version_1_file_opens_whole()
    {
        ModelSettings read = ModelJson.Read(Repository.PathOf("tests/data/formats/model-v1.json"), new());

        Assert.Equal((Method.Kernel, true, 0.5, 2.0),
            (read.Calibration.Method, read.Calibration.PerClass, read.Calibration.Loss, read.Calibration.Bandwidth));
        Assert.Equal([0.1, 0.05], read.Calibration.Alphas);
        Assert.Equal([KernelFamily.Laplacian, KernelFamily.Polynomial], read.Calibration.Kernels);
        Assert.Equal(("raps", false, 0.02, 3),
            (read.Score, read.ScoreParameters.Randomized, read.ScoreParameters.RankPenalty, read.ScoreParameters.FreeRanks));
        Assert.Equal((("soil", new Share(0.1, 0.3)), new Share(null, 0.2)), (Assert.Single(read.ClassShares), read.ErrorRate));
        Assert.Equal((500, 50, 60), (read.Window, read.Every, read.MinEvents));
        Assert.Equal([7200, 0.5, 86400, 90],
            new[] { read.MaxAge.Value, read.Interval, read.StaleAfter, read.PairTimeout }.Select(each => each.TotalSeconds));
        Assert.Equal(
            ["y", "proba_", "customer", "zip", "soil", "crop"],
            [read.Columns.Label, read.Columns.ProbabilityPrefix, .. read.Columns.Ignore, .. read.Columns.Text, .. read.Columns.Classes]);
    }

    [Fact]
    public void Every_problem_is_reported_at_once_with_a_suggestion() => Refuses(
        () => ModelJson.Parse("""{"aplha":0.1,"minEvents":5,"window":-3,"method":"kernal","max-age":"soon","every":[1,2]}""", new()),
        "'aplha': There is no such setting. Did you mean 'alpha'?",
        "Did you mean 'min-events'?",
        "'window': '-3' is not a count",
        "Did you mean 'kernel'?",
        "'soon' is not a duration",
        "'every': There are 2 values");

    [Theory]
    [InlineData("""{"schemaVersion":2,"new":1}""", "Upgrade StreamCal")]
    [InlineData("""{"alpha":0.1,"alpha":0.2}""", "given 2 times")]
    [InlineData("{\n\"alpha\" 0.1}", "line 2")]
    [InlineData("", "The file is empty")]
    [InlineData("[]", "not a JSON object")]
    [InlineData("""{"error-rate":"0.3..0.1"}""", "the lower end first")]
    public void A_file_that_is_not_settings_is_refused(string json, string cause) => Refuses(() => ModelJson.Parse(json, new()), cause);

    [Fact]
    public void What_a_file_leaves_out_keeps_its_default()
    {
        ModelSettings read = ModelJson.Parse("{ // why\n\"every\": 7, \"window\": null, }", new() { Window = 70, Every = 1 });

        Assert.Equal((70, 7), (read.Window, read.Every));
    }
}
