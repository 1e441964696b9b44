using System.Numerics.Tensors;

namespace StreamCal.Core.Numerics;

/// <summary>
/// Centres, scales and decorrelates columns, by the Cholesky factor of their correlation plus a ridge.
/// So each whitened column holds only what the columns before it do not explain.
/// </summary>
internal sealed class Whitener
{
    // Keeps columns that nearly repeat others from blowing their noise up.
    private const double Ridge = 0.1;

    private const double MinDeviation = 1e-5;

    private readonly double[] means, inverseDeviations;

    // Row k of the factor, up to and with its diagonal.
    private readonly float[][] factor;

    /// <summary>Learns from the first <paramref name="rows"/> rows of the table, and whitens all of the table in place.</summary>
    public Whitener(LabelMatrix table, int rows)
    {
        int columns = table.Classes;
        means = new double[columns];
        inverseDeviations = new double[columns];
        factor = new float[columns][];
        for (int k = 0; k < columns; k++)
        {
            Span<double> column = table.Column(k), sample = column[..rows];
            means[k] = TensorPrimitives.Sum<double>(sample) / rows;
            TensorPrimitives.Add(column, -means[k], column);
            double deviation = Math.Sqrt(TensorPrimitives.Dot<double>(sample, sample) / rows);
            inverseDeviations[k] = deviation > MinDeviation ? 1 / deviation : 0;
            TensorPrimitives.Multiply(column, inverseDeviations[k], column);
            factor[k] = FactorRow(table, rows, k);
        }

        for (int k = 0; k < columns; k++)
        {
            Span<double> column = table.Column(k);
            for (int earlier = 0; earlier < k; earlier++)
            {
                TensorPrimitives.MultiplyAdd(table.Column(earlier), -factor[k][earlier], column, column);
            }

            TensorPrimitives.Multiply(column, 1.0 / factor[k][k], column);
        }
    }

    /// <summary>Whitens one more row in place.</summary>
    public void Apply(Span<double> row)
    {
        for (int k = 0; k < row.Length; k++)
        {
            double value = (row[k] - means[k]) * inverseDeviations[k];
            for (int earlier = 0; earlier < k; earlier++)
            {
                value -= factor[k][earlier] * row[earlier];
            }

            row[k] = value / factor[k][k];
        }
    }

    private float[] FactorRow(LabelMatrix standardised, int rows, int k)
    {
        float[] row = new float[k + 1];
        for (int other = 0; other <= k; other++)
        {
            float[] otherRow = other < k ? factor[other] : row;
            double value = TensorPrimitives.Dot<double>(standardised.Column(k)[..rows], standardised.Column(other)[..rows]) / rows;
            for (int earlier = 0; earlier < other; earlier++)
            {
                value -= row[earlier] * otherRow[earlier];
            }

            row[other] = (float)(other < k ? value / otherRow[other] : Math.Sqrt(value + Ridge));
        }

        return row;
    }
}
