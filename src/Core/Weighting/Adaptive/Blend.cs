using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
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

    public Blend(Reservoir reservoir, ReservoirRow[] rows, Evidence evidence, ParallelLoop loop)
    {
        int[] labels = Array.ConvertAll(rows, row => row.Label);
        double[] rowWeights = Array.ConvertAll(labels, reservoir.RowWeight);
        double[] best = [1, .. new double[1 + reservoir.Classes.Count]];
        double bestLoss = double.PositiveInfinity;
        IObjectiveFunction objective = ObjectiveFunction.Gradient(point =>
        {
            loop.ThrowIfCancelled();
            double[] trial = point.ToArray();
            (double loss, double[] gradient) = Objective(trial, evidence, labels, rowWeights);
            if (loss < bestLoss)
            {
                bestLoss = loss;
                best = trial;
            }

            return (loss, Vector<double>.Build.Dense(gradient));
        });
        try
        {
            new BfgsMinimizer(1e-7, 1e-9, 1e-12, 500).FindMinimum(objective, Vector<double>.Build.DenseOfArray(best));
        }
        catch (OptimizationException)
        {
            // The line search gives up where rounding hides any further gain. The best point seen is the answer either way.
        }

        parameters = best;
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

    /// <summary>The weighted cross-entropy plus the ridge, over the number of rows.</summary>
    private static (double Loss, double[] Gradient) Objective(double[] trial, Evidence evidence, int[] labels, double[] rowWeights)
    {
        LabelMatrix residual = Apply(trial, evidence, null);
        double loss = 0;
        for (int row = 0; row < labels.Length; row++)
        {
            loss -= rowWeights[row] * Math.Log(residual[row, labels[row]] + 1e-300) / labels.Length;
            residual[row, labels[row]] -= 1;
        }

        residual.ScaleRows(rowWeights);
        double[] gradient = [residual.MeanOf(evidence.Model), residual.MeanOf(evidence.Votes), .. residual.ColumnMeans()];
        for (int k = 0; k < trial.Length; k++)
        {
            double ridge = (k < 2 ? SlopeRidge : BiasRidge) / labels.Length;
            loss += ridge * trial[k] * trial[k] / 2;
            gradient[k] += ridge * trial[k];
        }

        return (loss, gradient);
    }
}
