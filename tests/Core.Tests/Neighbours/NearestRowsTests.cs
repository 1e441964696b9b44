using StreamCal.Core.Geometry;
using StreamCal.Core.Neighbours;

namespace StreamCal.Core.Tests.Neighbours;

public sealed class NearestRowsTests
{
    [Theory]
    [InlineData(5, 3)]
    [InlineData(97, 2)]
    [InlineData(500, 3)]
    [InlineData(300, 40)]
    [InlineData(200, 1)]
    [InlineData(7000, 12)]
    public void The_nearest_rows_are_those_of_a_stable_sort_without_exact_matches(int count, int dimension)
    {
        // Small whole coordinates give exact distances, with many ties and repeats.
        var random = new Random(count);
        double[][] rows = Plain.Table(count, dimension, (_, _) => random.Next(-3, 4));
        var points = new Points(count, dimension, (at, point) => Array.ConvertAll(rows[at], x => (float)x).CopyTo(point));
        using var queries = new QueryPanel(0, count, dimension, points.CopyTo);

        var nearest = new NearestRows(queries, points, 20);

        for (int lane = 0; lane < queries.Count; lane++)
        {
            double[] distances = [.. rows.Select(row => Plain.Distance(row, rows[lane]))];
            int[] expected = [.. Enumerable.Range(0, count).Where(row => distances[row] > 0).OrderBy(row => distances[row]).Take(20)];
            Assert.Equal(
                expected.Select(row => (row, (float)Math.Round(distances[row] * distances[row]))),
                Enumerable.Range(0, nearest.Count(lane)).Select(rank => nearest[lane, rank]));
        }
    }
}
