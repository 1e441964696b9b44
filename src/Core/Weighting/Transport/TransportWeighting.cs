using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Weighting.Transport;

/// <summary>
/// The paper's Lipschitz family. With a price on loss, the problem is plain transport. So this keeps one plan over the budget and one
/// within it, solves at the price where the two tie, and ends when their mix is as cheap as that price proves possible.
/// </summary>
internal sealed class TransportWeighting(double lossBudget) : IWeighting
{
    private const int MaxPrices = 60;
    private const double Tolerance = 1e-6;

    public int MaxWindow => 3_000;

    // A distance and a cost for each event and row, and the standardised features of both.
    public long ExtraBytes(Reservoir reservoir, int events) =>
        sizeof(float) * ((2L * events * reservoir.Count) + ((long)(events + reservoir.Count) * reservoir.FeatureNames.Count));

    public LabelWeights Solve(Window window)
    {
        (double budget, string? failure) = Loss.Reachable(window, lossBudget);
        using var problem = new TransportProblem(window);
        TransportPlan over = problem.Solve(price: 0), within = over.Loss <= budget ? over : problem.WithMostLikelyLabels();
        double floor = over.Cost, share = 0, cost = within.Cost;
        for (int round = 0; over.Loss > budget && round < MaxPrices; round++)
        {
            share = Math.Clamp((budget - within.Loss) / Math.Max(over.Loss - within.Loss, 1e-300), 0, 1);
            cost = double.Lerp(within.Cost, over.Cost, share);
            if (IsProved() || round == MaxPrices - 1)
            {
                break;
            }

            double price = (within.Cost - over.Cost) / Math.Max(over.Loss - within.Loss, 1e-12);
            TransportPlan plan = problem.Solve(price);
            floor = Math.Max(floor, plan.Cost + (price * (plan.Loss - budget)));
            over = plan.Loss > budget ? plan : over;
            within = plan.Loss > budget ? within : plan;
        }

        LabelMatrix weights = window.Scores.EmptyLike();
        TensorPrimitives.Lerp<double>(within.Weights.Values, over.Weights.Values, share, weights.Values);
        return new LabelWeights(weights.NormaliseRows())
        {
            Solver = new SolverReport
            {
                Status = failure is not null ? SolverStatus.Infeasible : IsProved() ? SolverStatus.Optimal : SolverStatus.IterationLimit,
                Iterations = problem.Pivots,
                Discrepancy = cost,
                DualityGap = Math.Max(cost - floor, 0),
            },
            Failure = failure
                ?? (IsProved() ? null : "The transport solver stopped with no proof of its answer. Use the kernel or adaptive method."),
        };

        bool IsProved() => cost - floor <= Tolerance * Math.Max(cost, 1);
    }
}
