using System.Numerics.Tensors;

namespace StreamCal.Core.Numerics;

/// <summary>One number for each event and label, stored class by class so that loops over events vectorise.</summary>
internal sealed class LabelMatrix(int events, int classes)
{
    public int Events { get; } = events;

    public int Classes { get; } = classes;

    public double[] Values { get; } = new double[events * classes];

    public ref double this[int item, int label] => ref Values[(label * Events) + item];

    public static LabelMatrix OneHot(int events, int classes, Func<int, int> labelOf)
    {
        var matrix = new LabelMatrix(events, classes);
        for (int item = 0; item < events; item++)
        {
            matrix[item, labelOf(item)] = 1;
        }

        return matrix;
    }

    public Span<double> Column(int label) => Values.AsSpan(label * Events, Events);

    public LabelMatrix EmptyLike() => new(Events, Classes);

    public void SetRow(int item, ReadOnlySpan<double> row)
    {
        for (int label = 0; label < Classes; label++)
        {
            this[item, label] = row[label];
        }
    }

    /// <summary>⟨this, other⟩ over the number of events: with label weights, the mean of a quantity.</summary>
    public double MeanOf(LabelMatrix other) => TensorPrimitives.Dot<double>(Values, other.Values) / Events;

    /// <summary>The mean of a quantity under these weights, whatever they sum to.</summary>
    public double WeightedMeanOf(LabelMatrix other) =>
        TensorPrimitives.Dot<double>(Values, other.Values) / TensorPrimitives.Sum<double>(Values);

    /// <summary>A copy of these events' rows.</summary>
    public LabelMatrix Rows(int[] items)
    {
        var rows = new LabelMatrix(items.Length, Classes);
        for (int label = 0; label < Classes; label++)
        {
            Span<double> source = Column(label), column = rows.Column(label);
            for (int at = 0; at < items.Length; at++)
            {
                column[at] = source[items[at]];
            }
        }

        return rows;
    }

    /// <summary>The rows from <paramref name="first"/> on. That is this very matrix if it is 0, and else a copy.</summary>
    public LabelMatrix From(int first) => first == 0 ? this : Rows([.. Enumerable.Range(first, Events - first)]);

    public double[] RowMaxima()
    {
        double[] greatest = Column(0).ToArray();
        for (int label = 1; label < Classes; label++)
        {
            TensorPrimitives.Max(greatest, Column(label), greatest);
        }

        return greatest;
    }

    /// <summary>A new matrix of ln(value + floor).</summary>
    public LabelMatrix Log(double floor)
    {
        LabelMatrix logs = EmptyLike();
        TensorPrimitives.Add(Values, floor, logs.Values);
        TensorPrimitives.Log<double>(logs.Values, logs.Values);
        return logs;
    }

    /// <summary>A new matrix of these probabilities to a power, scaled to sum to 1. A power above 1 makes them more confident.</summary>
    public LabelMatrix Temper(double power)
    {
        LabelMatrix logits = Log(1e-300);
        TensorPrimitives.Multiply(logits.Values, power, logits.Values);
        return logits.Softmax();
    }

    public void ScaleRows(ReadOnlySpan<double> factors)
    {
        for (int label = 0; label < Classes; label++)
        {
            TensorPrimitives.Multiply(Column(label), factors, Column(label));
        }
    }

    public double[] ColumnMeans() =>
        [.. Enumerable.Range(0, Classes).Select(label => TensorPrimitives.Sum<double>(Column(label)) / Events)];

    /// <summary>Scales each event's row to sum to 1.</summary>
    public LabelMatrix NormaliseRows()
    {
        double[] sums = new double[Events];
        for (int label = 0; label < Classes; label++)
        {
            TensorPrimitives.Add(sums, Column(label), sums);
        }

        for (int label = 0; label < Classes; label++)
        {
            TensorPrimitives.Divide(Column(label), sums, Column(label));
        }

        return this;
    }

    /// <summary>Turns each event's row of logits into probabilities.</summary>
    public LabelMatrix Softmax()
    {
        double[] greatest = RowMaxima();
        for (int label = 0; label < Classes; label++)
        {
            TensorPrimitives.Subtract(Column(label), greatest, Column(label));
        }

        TensorPrimitives.Exp<double>(Values, Values);
        return NormaliseRows();
    }
}
