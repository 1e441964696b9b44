namespace StreamCal.ModelServer;

/// <summary>Stands in for a real classifier: the nearest of three centres, and too sure of itself, as many are.</summary>
internal static class FlowerModel
{
    public const int FeatureCount = 2;

    private const double Overconfidence = 3;

    private static readonly double[][] Centres = [[0, 0], [2, 0], [1, 2]];

    public static IReadOnlyList<string> Classes { get; } = ["aster", "daisy", "poppy"];

    public static double[] Probabilities(double[] features)
    {
        double[] logits = [.. Centres.Select(centre => -Overconfidence * centre.Zip(features, (a, b) => (a - b) * (a - b)).Sum() / 2)];
        double[] weights = [.. logits.Select(logit => Math.Exp(logit - logits.Max()))];
        return [.. weights.Select(weight => weight / weights.Sum())];
    }
}
