using StreamCal.Contracts;
using StreamCal.Formats.Messages;

namespace StreamCal.Worker.Http;

/// <summary>Makes sets as the clients do: the most likely label first, and every label while there is no update.</summary>
internal sealed class SetMaker(IReadOnlyList<string> classes, ThresholdUpdate? update, double? alpha, bool keepTopLabel)
{
    private readonly PredictionRule? rule = update is null ? null : new PredictionRule(update, alpha);

    public string[] SetOf(SetRequest request)
    {
        double[] probabilities = request.Probabilities;
        double draw = request.Id is { } id ? Draw.FromId(id) : Random.Shared.NextDouble();
        int[] labels = rule?.Predict(probabilities, draw, request.Segment) ?? [.. Enumerable.Range(0, classes.Count)];
        if (labels.Length == 0 && keepTopLabel)
        {
            labels = [Array.IndexOf(probabilities, probabilities.Max())];
        }

        return [.. labels.OrderByDescending(label => probabilities[label]).Select(label => classes[label])];
    }
}
