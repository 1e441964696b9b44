using System.Collections;

namespace StreamCal.Core.Reservoirs;

/// <summary>
/// Reservoir rows in three flat arrays. A worker may hold a thousand reservoirs, and objects for each row would add half to their size.
/// </summary>
internal sealed class RowTable : IReadOnlyList<ReservoirRow>
{
    private readonly float[] features;
    private readonly double[] probabilities;
    private readonly short[] labels;
    private readonly int featureCount, probabilityCount;

    /// <summary>Copies rows that all have the shape of the first.</summary>
    public RowTable(ReservoirRow[] rows)
    {
        featureCount = rows[0].Features.Length;
        probabilityCount = rows[0].Probabilities.Length;
        features = new float[rows.Length * featureCount];
        probabilities = new double[rows.Length * probabilityCount];
        labels = new short[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Features.Span.CopyTo(features.AsSpan(row * featureCount));
            rows[row].Probabilities.Span.CopyTo(probabilities.AsSpan(row * probabilityCount));
            labels[row] = (short)rows[row].Label;
        }
    }

    public int Count => labels.Length;

    public ReadOnlySpan<short> Labels => labels;

    /// <summary>A new view of one row. Loops that run in every solve use <see cref="FeaturesOf"/> and <see cref="Labels"/>.</summary>
    public ReservoirRow this[int row] =>
        new(FeaturesOf(row), labels[row], probabilities.AsMemory(row * probabilityCount, probabilityCount));

    public ReadOnlyMemory<float> FeaturesOf(int row) => features.AsMemory(row * featureCount, featureCount);

    public IEnumerator<ReservoirRow> GetEnumerator()
    {
        for (int row = 0; row < Count; row++)
        {
            yield return this[row];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
