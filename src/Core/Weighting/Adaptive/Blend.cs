using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>
/// softmax(a·ln p + b·ln votes + class bias), fitted to the reservoir's labels: how far to trust the model, and how far the neighbours.
/// </summary>
internal sealed class Blend
{
    private const double SlopeRidge = 0.01, BiasRidge = 1;

    // The two slopes, then one bias for each class.
    private readonly double[] parameters;

    public Blend(Reservoir reservoir, Neighbourhoods own, ParallelLoop loop)
    {
        var probabilities = new LabelMatrix(reservoir.Count, reservoir.Classes.Count);
        for (int row = 0; row < reservoir.Count; row++)
        {
            probabilities.SetRow(row, reservoir.Rows[row].Probabilities.Span);
        }

        Evidence evidence = Evidence.Of(probabilities, own);
        (double Loss, double[] At) best = (double.PositiveInfinity, [1, .. new double[1 + reservoir.Classes.Count]]);
        IObjectiveFunction objective = ObjectiveFunction.Gradient(point =>
        {
            loop.ThrowIfCancelled();
            double[] at = point.ToArray();
            (double loss, double[] gradient) = Objective(at, evidence, reservoir);
            best = loss < best.Loss ? (loss, at) : best;
            return (loss, Vector<double>.Build.Dense(gradient));
        });
        try
        {
            new BfgsMinimizer(1e-7, 1e-9, 1e-12, 500).FindMinimum(objective, Vector<double>.Build.DenseOfArray(best.At));
        }
        catch (OptimizationException)
        {
            // The line search gives up where rounding hides any further gain. The best point seen is the answer either way.
        }

        parameters = best.At;
    }

    /// <summary>The posteriors, with each event's evidence (but not the bias) multiplied by its <paramref name="trust"/>.</summary>
    public LabelMatrix Apply(Evidence evidence, double[]? trust = null) => Apply(parameters, evidence, trust);

    private static LabelMatrix Apply(double[] parameters, Evidence evidence, double[]? trust)
    {
        LabelMatrix logits = evidence.Model.EmptyLike();
        TensorPrimitives.Multiply(evidence.Model.Values, parameters[0], logits.Values);
        TensorPrimitives.MultiplyAdd(evidence.Votes.Values, parameters[1], logits.Values, logits.Values);
        for (int label = 0; label < logits.Classes; label++)
        {
            Span<double> column = logits.Column(label);
            if (trust is not null)
            {
                TensorPrimitives.Multiply(column, trust, column);
            }

            TensorPrimitives.Add(column, parameters[2 + label], column);
        }

        return logits.Softmax();
    }

    private static (double Loss, double[] Gradient) Objective(double[] at, Evidence evidence, Reservoir reservoir)
    {
        LabelMatrix residual = Apply(at, evidence, null);
        double loss = 0;
        for (int row = 0; row < reservoir.Count; row++)
        {
            loss -= Math.Log(residual[row, reservoir.Rows[row].Label]-- + 1e-300) / reservoir.Count;
        }

        double[] gradient = [residual.MeanOf(evidence.Model), residual.MeanOf(evidence.Votes), .. residual.ColumnMeans()];
        for (int k = 0; k < at.Length; k++)
        {
            double ridge = (k < 2 ? SlopeRidge : BiasRidge) / reservoir.Count;
            loss += ridge * at[k] * at[k] / 2;
            gradient[k] += ridge * at[k];
        }

        return (loss, gradient);
    }
}
