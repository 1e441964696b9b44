namespace StreamCal.Core.Tests.Helpers;

/// <summary>Changes to a whole table of events, as faults upstream make them.</summary>
internal static class Edits
{
    public static WindowEvent[] WithColumn(this WindowEvent[] events, Func<int, double> valueAt) =>
        [.. events.Select((item, at) => item.With(features: [.. item.Features.Span, (float)valueAt(at)]))];

    public static WindowEvent[] Moved(this WindowEvent[] events, int feature, float by) =>
        Array.ConvertAll(events, item => item.WithFeature(feature, value => value + by));

    /// <summary>Other probabilities, which are scaled to sum to 1.</summary>
    public static WindowEvent[] WithOutputs(this WindowEvent[] events, Func<double[], double[]> change) => Array.ConvertAll(events, item =>
    {
        double[] changed = change(item.Probabilities.ToArray());
        return item.With(probabilities: Array.ConvertAll(changed, value => value / changed.Sum()));
    });

    public static WindowEvent[] ToThePower(this WindowEvent[] events, double power) =>
        events.WithOutputs(given => Array.ConvertAll(given, value => Math.Pow(value, power)));
}
