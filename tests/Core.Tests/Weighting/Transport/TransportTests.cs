using StreamCal.Core.Weighting.Transport;

namespace StreamCal.Core.Tests.Weighting.Transport;

public sealed class TransportTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(6, 6)]
    [InlineData(2, 6)]
    [InlineData(6, 3)]
    [InlineData(3, 2)]
    public void The_network_simplex_finds_the_cheapest_plan_as_costs_change(int sources, int sinks)
    {
        var random = new Random(1);
        var simplex = new NetworkSimplex(sources, sinks);
        for (int trial = 0; trial < 30; trial++)
        {
            float[] costs = [.. Enumerable.Range(0, sources * sinks).Select(_ => trial % 2 == 0 ? random.Next(3) : random.NextSingle())];

            simplex.Solve(costs, Shorthand.NewLoop());

            // Cut into six equal units of mass, transport is an assignment.
            double least = Permutations(6)
                .Min(to => to.Select((unit, at) => (double)costs[(at % sources * sinks) + (unit % sinks)]).Average());
            Assert.Equal(least, simplex.Plan.Sum(arc => arc.Mass * costs[(arc.Source * sinks) + arc.Sink]), 1e-7);
            Assert.All(simplex.Plan.GroupBy(arc => arc.Source), arcs => Assert.Equal(1.0 / sources, arcs.Sum(arc => arc.Mass), 1e-9));
            Assert.All(simplex.Plan.GroupBy(arc => arc.Sink), arcs => Assert.Equal(1.0 / sinks, arcs.Sum(arc => arc.Mass), 1e-9));
        }
    }

    [Fact]
    public void The_weights_are_the_cheapest_within_the_budget()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var blobs = new Blobs(seed: seed);
            Reservoir reservoir = blobs.Reservoir(4);
            WindowEvent[] events = blobs.Events(4);
            double[][] points = Plain.Points(reservoir, events), rows = Plain.Points(reservoir), losses = Plain.Losses(events);
            double budget = losses.Average(row => row.Min()) + 0.001 + (seed / 30.0);

            using var weights = new TransportWeighting(budget).Solve(reservoir.WindowOf(events));

            var plans = Permutations(4).SelectMany(_ => Plain.Labellings(4, 3), (to, labels) => (
                labels.Select((y, i) => (Plain.Distance(points[i], rows[to[i]]) / 2) + (y == reservoir.Rows[to[i]].Label ? 0 : 1))
                    .Average(),
                labels.Select((y, i) => losses[i][y]).Average()));
            Assert.Equal(SolverStatus.Optimal, weights.Solver.Status);
            Assert.Equal(Plain.LeastMix(plans, budget), weights.Solver.Discrepancy.Value, 1e-5);
            Assert.InRange(Plain.Dot(weights.Values.ToRows(), losses) / 4, 0, budget + 1e-9);
        }
    }

    [Fact]
    public void A_window_that_is_the_reservoir_gets_its_labels_back()
    {
        WindowEvent[] events = new Blobs().Events(150);

        using var weights = new TransportWeighting(lossBudget: 10).Solve(Blobs.ReservoirOf(events).WindowOf(events));

        Assert.Equal(0, weights.Solver.Discrepancy);
        Assert.All(events, (item, at) => Assert.Equal(1, weights.Values[at, item.Label.Value], 1e-9));
    }

    private static IEnumerable<int[]> Permutations(int count) => count == 0
        ? [[]]
        : Permutations(count - 1)
            .SelectMany(rest => Enumerable.Range(0, count).Select(at => (int[])[.. rest[..at], count - 1, .. rest[at..]]));
}
