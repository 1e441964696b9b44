using System.Text.Json;
using StreamCal.Contracts;

namespace StreamCal.Client.Following;

/// <summary>An update's rule, for probabilities in the caller's class order and not the reservoir's.</summary>
internal sealed class OrderedRule
{
    private const int MaxClassesShown = 20;

    private readonly PredictionRule rule;
    private readonly int[] callersIndex;

    /// <exception cref="ArgumentException">The update lacks the level, or has other classes.</exception>
    public OrderedRule(ThresholdUpdate update, double? alpha, string[] classes)
    {
        Update = update;
        rule = new PredictionRule(update, alpha);
        callersIndex = [.. update.Classes.Select(name => IndexOf(classes, name))];
        if (!callersIndex.Order().SequenceEqual(Enumerable.Range(0, classes.Length)))
        {
            throw new ArgumentException(
                $"Its classes are {JsonList(update.Classes)}, and the client's are {JsonList(classes)}. Make them the same.");
        }
    }

    public ThresholdUpdate Update { get; }

    /// <summary>The index of a class: by its exact name if possible, else whatever its case. -1 if there is none.</summary>
    public static int IndexOf(string[] classes, string name)
    {
        int exact = Array.IndexOf(classes, name);
        return exact >= 0 ? exact : Array.FindIndex(classes, each => each.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    public int[] Predict(double[] probabilities, double draw, string? segment)
    {
        double[] inUpdateOrder = Array.ConvertAll(callersIndex, at => probabilities[at]);
        return Array.ConvertAll(rule.Predict(inUpdateOrder, draw, segment), label => callersIndex[label]);
    }

    private static string JsonList(IEnumerable<string> names) => JsonSerializer.Serialize(names.Take(MaxClassesShown));
}
