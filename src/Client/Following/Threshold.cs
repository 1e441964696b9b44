using StreamCal.Contracts;

namespace StreamCal.Client.Following;

/// <summary>An update's rule, for probabilities in the caller's class order and not the reservoir's.</summary>
internal sealed class Threshold
{
    private readonly PredictionRule rule;
    private readonly int[] callersIndex;

    /// <exception cref="ArgumentException">The update lacks the level, or has other classes.</exception>
    public Threshold(ThresholdUpdate update, double? alpha, string[] classes)
    {
        (Update, rule) = (update, new PredictionRule(update, alpha));
        callersIndex = [.. update.Classes.Select(name => Array.IndexOf(classes, name) is >= 0 and var at ? at
            : Array.FindIndex(classes, mine => mine.Equals(name, StringComparison.OrdinalIgnoreCase)))];
        if (!callersIndex.Order().SequenceEqual(Enumerable.Range(0, classes.Length)))
        {
            throw new ArgumentException(
                $"Its classes are {JsonList(update.Classes)}, and the client's are {JsonList(classes)}. Make them the same.");
        }
    }

    public ThresholdUpdate Update { get; }

    public int[] Predict(double[] probabilities, double draw) =>
        Array.ConvertAll(rule.Predict(Array.ConvertAll(callersIndex, at => probabilities[at]), draw), label => callersIndex[label]);

    private static string JsonList(IEnumerable<string> names) => System.Text.Json.JsonSerializer.Serialize(names.Take(20));
}
