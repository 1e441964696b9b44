namespace StreamCal.Core.Tests.Helpers;

/// <summary>The definitions, written the slow and obvious way in double precision, to hold the fast code against.</summary>
internal static class Plain
{
    public static double[][] Table(int rows, int columns, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, rows).Select(i => Enumerable.Range(0, columns).Select(j => entry(i, j)).ToArray())];

    public static double Dot(double[] left, double[] right)
    {
        double sum = 0;
        for (int k = 0; k < left.Length; k++)
        {
            sum += left[k] * right[k];
        }

        return sum;
    }

    public static double Dot(double[][] left, double[][] right) => left.Zip(right, Dot).Sum();

    public static double[][] Times(double[][] left, double[][] right)
    {
        double[][] columns = Table(right[0].Length, right.Length, (j, k) => right[k][j]);
        return Table(left.Length, columns.Length, (i, j) => Dot(left[i], columns[j]));
    }

    public static double Distance(double[] a, double[] b) => Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Sum());

    public static double[][] Standardise(Reservoir reservoir, IEnumerable<ReadOnlyMemory<float>> rows)
    {
        double[][] columns = Table(reservoir.FeatureNames.Count, reservoir.Count, (k, row) => reservoir.Rows[row].Features.Span[k]);
        double[] means = [.. columns.Select(column => column.Average())];
        double[] deviations = [.. columns.Select((column, k) => Math.Sqrt(column.Average(x => Math.Pow(x - means[k], 2))))];
        return [.. rows.Select(row => row.ToArray().Select((x, k) => (x - means[k]) / deviations[k]).ToArray())];
    }

    public static double[][] Points(Reservoir reservoir) => Standardise(reservoir, reservoir.Rows.Select(row => row.Features));

    public static double[][] Points(Reservoir reservoir, WindowEvent[] events) =>
        Standardise(reservoir, events.Select(item => item.Features));

    public static double[][] Losses(WindowEvent[] events) =>
        Table(events.Length, events[0].Probabilities.Length, (i, y) => -Math.Log(Math.Max(events[i].Probabilities.Span[y], 1e-12)));

    public static double[][] Gram(KernelFamily family, double bandwidth, double[][] left, double[][] right)
    {
        double scale = bandwidth * bandwidth * left[0].Length;
        return Table(left.Length, right.Length, (i, j) => Entry(left[i], right[j]));

        double Entry(double[] a, double[] b) => family switch
        {
            KernelFamily.Gaussian => Math.Exp(-Math.Pow(Distance(a, b), 2) / scale),
            KernelFamily.Laplacian => Math.Exp(-Distance(a, b) / Math.Sqrt(scale)),
            _ => Math.Pow(scale + Dot(a, b), 4) / Math.Pow((scale + Dot(a, a)) * (scale + Dot(b, b)), 2),
        };
    }

    /// <summary>Σ_y u_yᵀ(K + 1e-8·I)⁻¹u_y by a dense Cholesky factorisation; infinite if that breaks down.</summary>
    public static double InterpolationNorm(double[][] gram, double[][] marks)
    {
        int n = gram.Length;
        double[][] factor = Table(n, n, (_, _) => 0), solved = Table(marks[0].Length, n, (_, _) => 0);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = gram[i][j] - Dot(factor[i], factor[j]);
                factor[i][j] = j < i ? rest / factor[j][j] : Math.Sqrt(rest + 1e-8);
            }

            for (int label = 0; label < solved.Length; label++)
            {
                solved[label][i] = (marks[i][label] - Dot(factor[i], solved[label])) / factor[i][i];
            }
        }

        return Dot(solved, solved) is var norm && double.IsNaN(norm) ? double.PositiveInfinity : norm;
    }

    public static double? Threshold(double[] scores, double[] weights, double total, double alpha)
    {
        double reached = 0;
        return scores.Zip(weights).Order()
            .SkipWhile(pair => (reached += pair.Second) < ((1 - alpha) * (total + 1)) - 1e-9)
            .Select(pair => (double?)pair.First)
            .FirstOrDefault();
    }

    /// <summary>Every way to give each of the events one of the classes.</summary>
    public static IEnumerable<int[]> Labellings(int events, int classes) => events == 0
        ? [[]]
        : Labellings(events - 1, classes).SelectMany(rest => Enumerable.Range(0, classes).Select(label => (int[])[.. rest, label]));

    /// <summary>
    /// The least cost of any mix of the choices whose loss is within the budget. With one constraint, a mix of two is enough.
    /// </summary>
    public static double LeastMix(IEnumerable<(double Cost, double Loss)> choices, double budget)
    {
        List<(double Cost, double Loss)> front = [];
        foreach ((double Cost, double Loss) choice in choices.Order())
        {
            if (front.Count == 0 || choice.Loss < front[^1].Loss)
            {
                front.Add(choice);
            }
        }

        return front.Where(within => within.Loss <= budget).Min(within => front
            .Where(over => over.Loss > budget)
            .Select(over => double.Lerp(within.Cost, over.Cost, (budget - within.Loss) / (over.Loss - within.Loss)))
            .Append(within.Cost)
            .Min());
    }
}
