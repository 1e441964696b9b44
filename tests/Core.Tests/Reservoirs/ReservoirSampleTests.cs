namespace StreamCal.Core.Tests.Reservoirs;

public sealed class ReservoirSampleTests
{
    [Theory]
    [InlineData(10_000, 0)]
    [InlineData(50_000, 50)]
    public void The_uniform_sample_is_the_rows_of_least_draw_and_every_rare_row_is_kept(int count, int rareRows)
    {
        Reservoir reservoir = Numbered(count, at => at % 1000 == 7 ? 1 : 0, classes: 2);

        IEnumerable<int> expected = Enumerable.Range(0, count).OrderBy(at => Draw.FromPosition(~at)).Take(10_000).Order();
        Assert.Equal(expected, reservoir.Rows.Select(row => (int)row.Features.Span[0]));
        Assert.Equal(count / 1000, reservoir.KeptCounts[1]);
        Assert.Equal(rareRows > 0 ? rareRows - reservoir.ClassCounts[1] : 0, reservoir.RareRows.Length);
    }

    [Fact]
    public void Row_weights_give_each_class_its_true_share()
    {
        Reservoir reservoir = Numbered(60_000, at => at % 200 == 0 ? 1 : 0, classes: 2);

        Assert.Equal(200, reservoir.KeptCounts[1]);
        Assert.Equal(0.005, reservoir.RowWeight(1) * 200 / reservoir.Count, 1e-12);
        Assert.Equal(0.995, reservoir.RowWeight(0) * reservoir.KeptCounts[0] / reservoir.Count, 1e-12);
    }

    [Fact]
    public void Many_rare_classes_add_a_bounded_number_of_rows()
    {
        Reservoir reservoir = Numbered(100_000, at => at % 5 == 0 ? at / 5 % 500 : 0, classes: 500);

        Assert.InRange(reservoir.RareRows.Length, 1, 5000);
        Assert.InRange(reservoir.KeptCounts.Min(), 10, 40);
    }

    [Fact]
    public void A_class_that_sampling_would_lose_is_covered()
    {
        var blobs = new Blobs(classes: 2, features: 2, spread: 2);
        double[] mix = [0.9985, 0.0015];
        Reservoir reservoir = Blobs.ReservoirOf(blobs.Events(80_000, mix));

        Calibration result = reservoir.Solve(blobs.Events(1000, mix), new CalibrationSettings { PerClass = true });

        Assert.InRange(result.CoverageOf(blobs.Events(3000, [0, 1])), 0.85, 0.95);
        Assert.False(result.Drift.Detected);
    }

    private static Reservoir Numbered(int count, Func<int, int> labelOf, int classes) => new(
        ["x"],
        [.. Enumerable.Range(0, classes).Select(label => $"c{label}")],
        [.. Enumerable.Range(0, count).Select(at => new ReservoirRow(new float[] { at }, labelOf(at)))]);
}
