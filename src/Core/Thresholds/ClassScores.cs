using System.Collections.Concurrent;
using StreamCal.Contracts;
using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Thresholds;

/// <summary>
/// The scores of the reservoir's true labels, by class. A new class mix leaves them valid, so they stand in for the events that a
/// window lacks of a rare class.
/// </summary>
internal sealed class ClassScores
{
    // A class's rows count as this many events at most. So they decide a class of 1%, and a common class follows the window.
    private const double MaxWeight = 50;

    private readonly Rows[] classes;

    private ClassScores(Reservoir reservoir, Score score, double power)
    {
        classes = Array.ConvertAll(reservoir.KeptCounts, count => new Rows(new double[count], new double[count]));
        int[] filled = new int[classes.Length];
        double[] scores = new double[classes.Length];
        foreach (ReservoirRow row in reservoir.Rows.Concat(reservoir.RareRows))
        {
            ReadOnlySpan<double> probabilities = power == 1 ? row.Probabilities.Span : Tempered(row, power);
            score.Compute(probabilities, 0, scores);
            classes[row.Label].Low[filled[row.Label]] = scores[row.Label];
            score.Compute(probabilities, 1, scores);
            classes[row.Label].High[filled[row.Label]] = scores[row.Label];
            filled[row.Label]++;
        }
    }

    public Rows this[int label] => classes[label];

    /// <summary>The scores that the rows would have under a model whose probabilities are theirs to this power.</summary>
    public static ClassScores Of(Window window, double power)
    {
        if (power != 1)
        {
            return new ClassScores(window.Reservoir, window.Score, power);
        }

        var byScore = window.Reservoir.Derived(() => new ConcurrentDictionary<(string, ScoreParameters?), ClassScores>(1, 1));
        return byScore.GetOrAdd((window.Score.Name, window.Score.Parameters), _ => new ClassScores(window.Reservoir, window.Score, 1));
    }

    private static double[] Tempered(ReservoirRow row, double power)
    {
        var probabilities = new LabelMatrix(1, row.Probabilities.Length);
        probabilities.SetRow(0, row.Probabilities.Span);
        return probabilities.Temper(power).Values;
    }

    /// <summary>For each row of one class, its label's score at a draw of 0 and of 1.</summary>
    internal sealed record Rows(double[] Low, double[] High)
    {
        public int Count => Low.Length;

        /// <summary>How many of the window's events one row counts as.</summary>
        public double WeightOfEach => Count > 0 ? Math.Min(MaxWeight / Count, 1) : 0;

        /// <summary>The weight of the rows whose label is in the set.</summary>
        public double WeightInside(double? threshold)
        {
            double inside = 0;
            for (int row = 0; row < Count; row++)
            {
                inside += ScoreRanges.ChanceInside(Low[row], High[row], threshold);
            }

            return inside * WeightOfEach;
        }
    }
}
