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
        double[] greatest = Column(0).ToArray();
        for (int label = 1; label < Classes; label++)
        {
            TensorPrimitives.Max(greatest, Column(label), greatest);
        }

        for (int label = 0; label < Classes; label++)
        {
            TensorPrimitives.Subtract(Column(label), greatest, Column(label));
        }

        TensorPrimitives.Exp<double>(Values, Values);
        return NormaliseRows();
    }
}
