using MathNet.Numerics.Distributions;

namespace StreamCal.Functional.Tests.Harness;

/// <summary>A made-up example with a known label: a point of one of three clouds, and a text feature that says nothing.</summary>
internal sealed record Flower(double X, double Y, string Soil, string Label)
{
    private const int ReservoirSeed = 1_000_003;

    private static readonly (double X, double Y)[] Centres = [(0, 0), (2, 0), (1, 2)];

    public static string[] Classes { get; } = ["aster", "daisy", "poppy"];

    public static Flower Draw(Random random, int soils = 3)
    {
        int label = random.Next(Classes.Length);
        double x = Math.Round(Normal.Sample(random, Centres[label].X, 1), 6);
        double y = Math.Round(Normal.Sample(random, Centres[label].Y, 1), 6);
        return new Flower(x, y, $"soil-{random.Next(soils)}", Classes[label]);
    }

    /// <summary>The text of a reservoir.csv for the model of this temperature. More rows keep the earlier ones.</summary>
    public static string Reservoir(int rows, double temperature = 1, int soils = 3)
    {
        var random = new Random(ReservoirSeed);
        IEnumerable<string> lines = Enumerable.Range(0, rows)
            .Select(_ => Draw(random, soils))
            .Select(row => $"{row.X},{row.Y},{row.Soil},{string.Join(',', row.Probabilities(temperature))},{row.Label}");
        return string.Join('\n', ["x,y,soil,p_aster,p_daisy,p_poppy,label", .. lines, ""]);
    }

    /// <summary>The true posterior at temperature 1. A lower one stands for a retrained model that is too sure of itself.</summary>
    public double[] Probabilities(double temperature = 1)
    {
        double[] odds = Array.ConvertAll(Centres, centre => Math.Exp(-SquaredDistanceTo(centre) / (2 * temperature)));
        double total = odds.Sum();
        return Array.ConvertAll(odds, each => Math.Round(each / total, 8));
    }

    public Dictionary<string, object> Features() => new() { ["x"] = X, ["y"] = Y, ["soil"] = Soil };

    private double SquaredDistanceTo((double X, double Y) centre) => Math.Pow(X - centre.X, 2) + Math.Pow(Y - centre.Y, 2);
}
