using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Tests.Geometry;

public sealed class GeometryTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public void Distances_keep_their_digits_far_from_the_origin(float offset)
    {
        var random = new Random(1);
        double[][] rows = Plain.Table(50, 7, (_, _) => offset + random.NextSingle());
        Points points = PointsOf(rows);
        using var queries = new QueryPanel(0, 50, 7, points.CopyTo);
        float[] tile = new float[50 * Panel.Width];

        queries.SquaredDistances(points, 0, tile);

        for (int at = 0; at < tile.Length; at++)
        {
            double expected = Math.Pow(Plain.Distance(rows[at / Panel.Width], rows[at % Panel.Width]), 2);
            Assert.Equal(expected, tile[at], 1e-4 * expected);
        }
    }

    [Fact]
    public void Spatial_order_gathers_near_points_and_puts_repeats_last()
    {
        var random = new Random(1);
        double[][] distinct = Plain.Table(4 * Panel.Width, 2, (at, _) => (100 * (at % 4)) + random.NextSingle());

        (int[] order, int count) = SpatialOrder.Of(PointsOf([.. distinct, .. distinct[..10]]));

        Assert.Equal(Enumerable.Range(0, distinct.Length), order[..count].Order());
        Assert.Equal(Enumerable.Range(distinct.Length, 10), order[count..].Order());
        Assert.All(order[..count].Chunk(Panel.Width), panel => Assert.Single(panel.DistinctBy(at => at % 4)));
    }

    private static Points PointsOf(double[][] rows) =>
        new(rows.Length, rows[0].Length, (at, point) => Array.ConvertAll(rows[at], x => (float)x).CopyTo(point));
}
