namespace StreamCal.Core.Weighting.Adaptive;

/// <summary>
/// Looks for a step in some quantities of a window's events, by a t-test on the means of its blocks.
/// A step must stand out from the swings between blocks, since following those costs more coverage than it gains.
/// </summary>
internal static class SuddenChange
{
    private const int Blocks = 20, MinBlocksOnASide = 2, MinEventsOnASide = 50;

    // A service solves thousands of windows a day, so chance alone must hardly ever pass this.
    private const double MinStandardErrors = 5;

    /// <summary>The first event after the clearest step, or 0 if there is none. Each series has one value for each event.</summary>
    public static int Find(params ReadOnlySpan<double[]> series)
    {
        int events = series[0].Length, first = 0;
        int margin = Math.Max(MinBlocksOnASide, ((MinEventsOnASide * Blocks) + events - 1) / events);
        if (2 * margin > Blocks)
        {
            return 0;
        }

        double clearest = MinStandardErrors;
        foreach (double[] values in series)
        {
            double[] means = new double[Blocks];
            for (int block = 0; block < Blocks; block++)
            {
                means[block] = Spread(values.AsSpan(StartOf(block, events)..StartOf(block + 1, events))).Mean;
            }

            // What a block's mean would vary by if events were independent.
            double minVariance = Spread(values).SumOfSquares / events * Blocks / events;
            for (int cut = margin; cut <= Blocks - margin; cut++)
            {
                double step = StepAt(cut, means, minVariance);
                if (step > clearest)
                {
                    clearest = step;
                    first = StartOf(cut, events);
                }
            }
        }

        return first;
    }

    private static int StartOf(int block, int events) => block * events / Blocks;

    private static double StepAt(int cut, double[] means, double minVariance)
    {
        var before = Spread(means.AsSpan(..cut));
        var after = Spread(means.AsSpan(cut..));
        double variance = Math.Max((before.SumOfSquares + after.SumOfSquares) / (Blocks - 2), minVariance) + 1e-12;
        return Math.Abs(after.Mean - before.Mean) / Math.Sqrt(variance * ((1.0 / cut) + (1.0 / (Blocks - cut))));
    }

    private static (double Mean, double SumOfSquares) Spread(ReadOnlySpan<double> values)
    {
        double sum = 0, squares = 0;
        foreach (double value in values)
        {
            sum += value;
            squares += value * value;
        }

        return (sum / values.Length, squares - (sum * sum / values.Length));
    }
}
