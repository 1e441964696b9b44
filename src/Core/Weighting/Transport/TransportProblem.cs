using System.Numerics.Tensors;
using StreamCal.Core.Geometry;
using StreamCal.Core.Numerics;
using StreamCal.Core.Reservoirs;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Transport;

/// <summary>The label weights of a plan, with its mean cost and mean loss.</summary>
internal sealed record TransportPlan(LabelMatrix Weights, double Cost, double Loss);

/// <summary>
/// Moves a window's events onto the reservoir's rows, at a cost of ‖z − z̃‖/√d, plus 1 for mass that travels under another label.
/// </summary>
internal sealed class TransportProblem : IDisposable
{
    private readonly Window window;
    private readonly ClassPoints rows;
    private readonly NetworkSimplex simplex;
    private readonly int[] order, mostLikely;
    private readonly int sinks;
    private readonly NativeBuffer<float> distances, costs;
    private bool measured;

    public TransportProblem(Window window)
    {
        this.window = window;
        rows = ClassPoints.Of(window.Reservoir);
        sinks = rows.Points.Count;
        mostLikely = [.. window.Events.Select(item => TensorPrimitives.IndexOfMax(item.Probabilities.Span))];

        // With events grouped by class as the rows are, the first plan already pairs like with like.
        order = [.. Enumerable.Range(0, window.Size).OrderBy(item => mostLikely[item])];
        simplex = new NetworkSimplex(window.Size, sinks);
        distances = new(window.Size * sinks);
        costs = new(window.Size * sinks);
    }

    public int Pivots => simplex.Pivots;

    /// <summary>The plan with the least cost + price × loss.</summary>
    public TransportPlan Solve(double price)
    {
        if (!measured)
        {
            Points points = window.Points;
            window.Loop.For(Panel.CountFor(window.Size), panel => Measure(points, panel * Panel.Width));
            measured = true;
        }

        LabelMatrix losses = window.Losses;
        window.Loop.For(window.Size, source =>
        {
            for (int label = 0; label < rows.Classes; label++)
            {
                Range ofClass = ((source * sinks) + rows.Start(label))..((source * sinks) + rows.Start(label + 1));
                TensorPrimitives.Add(distances.Span[ofClass], (float)Math.Min(Surcharge(order[source], label), 1), costs.Span[ofClass]);
            }
        });
        simplex.Solve(costs.Span, window.Loop);
        return Read((item, label) => Surcharge(item, label) <= 1);

        // Mass keeps its row's label, unless the loss saved by the event's most likely label is worth the cost of 1.
        double Surcharge(int item, int label) => price * (losses[item, label] - losses[item, mostLikely[item]]);
    }

    /// <summary>The last plan's routes with the least loss that is possible.</summary>
    public TransportPlan WithMostLikelyLabels() => Read((_, _) => false);

    public void Dispose()
    {
        distances.Dispose();
        costs.Dispose();
    }

    private TransportPlan Read(Func<int, int, bool> keepsLabel)
    {
        LabelMatrix weights = window.Scores.EmptyLike();
        double cost = 0;
        foreach ((int source, int sink, double mass) in simplex.Plan)
        {
            int item = order[source], theirs = rows.Labels[sink], label = keepsLabel(item, theirs) ? theirs : mostLikely[item];
            weights[item, label] += mass * window.Size;
            cost += mass * (distances.Span[(source * sinks) + sink] + (label == theirs ? 0.0 : 1.0));
        }

        return new TransportPlan(weights, cost, weights.MeanOf(window.Losses));
    }

    private void Measure(Points points, int firstSource)
    {
        using var queries = new QueryPanel(
            firstSource, window.Size, points.Dimension, (source, point) => points.CopyTo(order[source], point));
        Span<float> buffer = stackalloc float[QueryPanel.TileRows * Panel.Width], all = distances.Span;
        for (int first = 0; first < sinks; first += QueryPanel.TileRows)
        {
            int count = Math.Min(QueryPanel.TileRows, sinks - first);
            queries.SquaredDistances(rows.Points, first, buffer[..(count * Panel.Width)]);
            for (int lane = 0; lane < queries.Count; lane++)
            {
                for (int row = 0; row < count; row++)
                {
                    all[((firstSource + lane) * sinks) + first + row] = MathF.Sqrt(buffer[(row * Panel.Width) + lane] / points.Dimension);
                }
            }
        }
    }
}
