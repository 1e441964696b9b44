using StreamCal.Core.Geometry;

namespace StreamCal.Core.Reservoirs;

/// <summary>The reservoir's standardised rows, grouped by class.</summary>
internal sealed class ClassPoints
{
    private readonly int[] starts;

    private ClassPoints(Reservoir reservoir)
    {
        ReservoirRow[] rows = [.. reservoir.Rows.OrderBy(row => row.Label)];
        Labels = [.. rows.Select(row => row.Label)];
        Points = new Points(
            rows.Length, reservoir.FeatureNames.Count, (at, point) => reservoir.Standardiser.Apply(rows[at].Features.Span, point));
        starts = new int[reservoir.Classes.Count + 1];
        for (int label = 0; label < Classes; label++)
        {
            starts[label + 1] = starts[label] + reservoir.ClassCounts[label];
        }
    }

    public Points Points { get; }

    public int[] Labels { get; }

    public int Classes => starts.Length - 1;

    public static ClassPoints Of(Reservoir reservoir) => reservoir.Derived(() => new ClassPoints(reservoir));

    /// <summary>The first row of a class, which is also where the class before it ends.</summary>
    public int Start(int label) => starts[label];
}
