using StreamCal.Core.Numerics;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Tests.Helpers;

internal static class Shorthand
{
    public static readonly Method[] Methods = [Method.Kernel, Method.Adaptive, Method.Wasserstein, Method.Naive, Method.Supervised];

    public static ParallelLoop NewLoop() => new(TestContext.Current.CancellationToken);

    public static Calibration Solve(this Calibrator calibrator, IReadOnlyList<WindowEvent> events) =>
        calibrator.Calibrate(events, TestContext.Current.CancellationToken);

    public static Calibration Solve(this Reservoir reservoir, IReadOnlyList<WindowEvent> events, CalibrationSettings settings) =>
        new Calibrator(reservoir, settings).Solve(events);

    public static Calibration Solve(this Reservoir reservoir, IReadOnlyList<WindowEvent> events, Method method = Method.Auto) =>
        reservoir.Solve(events, new CalibrationSettings { Method = method });

    public static Window WindowOf(this Reservoir reservoir, IReadOnlyList<WindowEvent> events) =>
        new(reservoir, events, Score.Create("aps"), NewLoop());

    public static ThresholdUpdate Update(this Calibration calibration) => calibration.ToUpdate("model", 1, default, default);

    /// <summary>The whole result as text. Writing it fails on any NaN or infinity.</summary>
    public static string Json(this Calibration calibration) => System.Text.Encoding.UTF8.GetString(calibration.Update().ToJson());

    /// <summary>The share of these events whose true label is in the set that a reader of the update would build.</summary>
    public static double CoverageOf(this Calibration calibration, IEnumerable<WindowEvent> events)
    {
        var rule = new PredictionRule(calibration.Update());
        return events.Average(item => rule.Predict(item.Probabilities.Span, item.Draw).Contains(item.Label.Value) ? 1.0 : 0);
    }

    /// <summary>A new event, of which no solve has learnt anything yet.</summary>
    public static WindowEvent With(this WindowEvent item, float[] features = null, double[] probabilities = null) =>
        new(features ?? item.Features, probabilities ?? item.Probabilities, item.Draw) { Label = item.Label };

    public static WindowEvent WithFeature(this WindowEvent item, int feature, Func<float, float> change) =>
        item.With([.. item.Features.ToArray().Select((value, k) => k == feature ? change(value) : value)]);

    public static WindowEvent[] Copies(this IEnumerable<WindowEvent> events) => [.. events.Select(item => item.With())];

    public static double[][] ToRows(this LabelMatrix matrix) => Plain.Table(matrix.Events, matrix.Classes, (i, y) => matrix[i, y]);

    public static LabelMatrix ToMatrix(this double[][] rows)
    {
        var matrix = new LabelMatrix(rows.Length, rows[0].Length);
        for (int item = 0; item < rows.Length; item++)
        {
            matrix.SetRow(item, rows[item]);
        }

        return matrix;
    }
}
