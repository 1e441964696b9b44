using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;
using StreamCal.Core.Reservoirs;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Kernels;

/// <summary>One event's sum of kernel values over the reservoir rows of each class.</summary>
internal sealed record EventPull(ReservoirPull Source, Kernel Kernel, double[] Sums);

/// <summary>The reservoir's side of the discrepancy: how strongly the rows of each class draw an event towards their label.</summary>
internal sealed class ReservoirPull(ClassPoints rows)
{
    private readonly ConcurrentDictionary<Kernel, double> selfSimilarities = new();

    /// <summary>The matrix T. An event is measured once for as long as the same kernel is chosen.</summary>
    public LabelMatrix On(Window window, Kernel kernel)
    {
        EventPull?[] pulls = [.. window.Events.Select(item => Cached(item, kernel))];
        int[] fresh = [.. Enumerable.Range(0, window.Size).Where(item => pulls[item] is null)];
        Points points = window.Points;
        window.Loop.For(Panel.CountFor(fresh.Length), panel =>
        {
            int first = panel * Panel.Width;
            using var queries = new QueryPanel(first, fresh.Length, points.Dimension, (at, point) => points.CopyTo(fresh[at], point));
            double[][] byClass = [.. Enumerable.Range(0, window.Classes).Select(label => Sums(queries, kernel, label))];
            for (int lane = 0; lane < queries.Count; lane++)
            {
                int item = fresh[first + lane];
                pulls[item] = new EventPull(this, kernel, [.. byClass.Select(sums => sums[lane])]);
                window.Events[item].CachedKernelSums = pulls[item];
            }
        });

        LabelMatrix matrix = window.Scores.EmptyLike();
        for (int item = 0; item < window.Size; item++)
        {
            matrix.SetRow(item, pulls[item]!.Sums);
        }

        TensorPrimitives.Multiply(matrix.Values, (double)window.Size / rows.Points.Count, matrix.Values);
        return matrix;
    }

    /// <summary>The constant term of MMD²: the kernel summed over pairs of rows with equal labels, over m².</summary>
    public double SelfSimilarity(Kernel kernel, ParallelLoop loop) => selfSimilarities.GetOrAdd(kernel, _ =>
    {
        double[] byClass = new double[rows.Classes];
        loop.For(rows.Classes, label =>
        {
            for (int first = rows.Start(label); first < rows.Start(label + 1) && !loop.IsStopping; first += Panel.Width)
            {
                using var queries = new QueryPanel(first, rows.Start(label + 1), rows.Points.Dimension, rows.Points.CopyTo);
                byClass[label] += Sums(queries, kernel, label).Take(queries.Count).Sum();
            }
        });
        return byClass.Sum() / rows.Points.Count / rows.Points.Count;
    });

    private EventPull? Cached(WindowEvent item, Kernel kernel) =>
        item.CachedKernelSums is EventPull known && known.Source == this && known.Kernel == kernel ? known : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Sums(QueryPanel queries, Kernel kernel, int label)
    {
        double[] sums = new double[Panel.Width];
        Span<Vector<double>> totals = sums.AsSpan().AsVectors();
        Span<float> buffer = stackalloc float[QueryPanel.TileRows * Panel.Width];
        for (int first = rows.Start(label), end = rows.Start(label + 1); first < end; first += QueryPanel.TileRows)
        {
            Span<float> tile = buffer[..(Math.Min(QueryPanel.TileRows, end - first) * Panel.Width)];
            queries.SquaredDistances(rows.Points, first, tile);
            kernel.Apply(tile, rows.Points.Norms.AsSpan(first), queries.Norms, tile);
            Span<Vector<float>> values = tile.AsVectors();
            int parts = Panel.Width / Vector<float>.Count;
            for (int part = 0; part < parts; part++)
            {
                Vector<float> sum = default;
                for (int at = part; at < values.Length; at += parts)
                {
                    sum += values[at];
                }

                totals[2 * part] += Vector.WidenLower(sum);
                totals[(2 * part) + 1] += Vector.WidenUpper(sum);
            }
        }

        return sums;
    }
}
