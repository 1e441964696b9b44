using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Findings;

/// <summary>
/// A feature counts the events, or has grown past all of the reservoir's values as an id or a clock does. It will never look like the
/// reservoir again, so it keeps the model drifted and spoils the search for neighbours.
/// </summary>
internal static class FeatureLikeId
{
    private const int MinEvents = 20;
    private const int SampleSize = 32;

    // Room for a few values that are missing or out of order.
    private const double NearlyAll = 0.9;

    public static Finding? Find(Solution solution)
    {
        Window window = solution.Window;
        if (window.Size < MinEvents)
        {
            return null;
        }

        ReadOnlyMemory<float>[] events = Array.ConvertAll(window.Events.EvenlySpaced(SampleSize), item => item.Features);
        ReadOnlyMemory<float>[] rows = Array.ConvertAll(window.Reservoir.Rows.EvenlySpaced(SampleSize), row => row.Features);
        float[] seen = new float[events.Length];
        float[] usual = new float[rows.Length];
        List<string> names = [];
        for (int feature = 0; feature < window.Reservoir.FeatureNames.Count; feature++)
        {
            Read(events, feature, seen);
            Read(rows, feature, usual);
            bool countsEvents = Rises(seen) && StepsByOne(window.Events, feature);
            if (countsEvents || (HasOutgrown(seen, usual) && OnlyGrows(seen, usual)))
            {
                names.Add(window.Reservoir.FeatureNames[feature]);
            }
        }

        if (names.Count == 0)
        {
            return null;
        }

        return new Finding
        {
            Code = "feature-like-id",
            Message = $"The values of {Wording.List(names)} only grow, like a counter, an id or a clock. Such a feature says nothing "
                + "of the label and looks like drift for ever. Leave it out with 'ignore'.",
        };
    }

    private static void Read(ReadOnlyMemory<float>[] rows, int feature, float[] values)
    {
        for (int at = 0; at < rows.Length; at++)
        {
            values[at] = rows[at].Span[feature];
        }
    }

    private static bool HasOutgrown(float[] seen, float[] usual)
    {
        float greatest = TensorPrimitives.MaxNumber<float>(usual);
        int above = 0;
        foreach (float value in seen)
        {
            above += value > greatest ? 1 : 0;
        }

        return above >= NearlyAll * seen.Length;
    }

    /// <summary>Tells an id or a clock from a measurement that has jumped. Either side may be shuffled.</summary>
    private static bool OnlyGrows(float[] seen, float[] usual) =>
        Rises(seen) || Rises(usual) || AreTimes([.. seen, .. usual]) || AreSerialNumbers([.. seen, .. usual]);

    /// <summary>A coarse clock repeats its values, so it need not rise at every step.</summary>
    private static bool Rises(float[] values)
    {
        int rises = 0;
        int falls = 0;
        for (int at = 1; at < values.Length; at++)
        {
            rises += values[at] > values[at - 1] ? 1 : 0;
            falls += values[at] < values[at - 1] ? 1 : 0;
        }

        return rises >= MinEvents / 2 && rises >= NearlyAll * (rises + falls);
    }

    private static bool StepsByOne(IReadOnlyList<WindowEvent> events, int feature) =>
        events.Zip(events.Skip(1)).Count(pair => pair.Second.Features.Span[feature] - pair.First.Features.Span[feature] == 1)
        >= NearlyAll * (events.Count - 1);

    /// <summary>Unix times from 2001 to 2096, in seconds, milliseconds, microseconds or nanoseconds.</summary>
    private static bool AreTimes(float[] values) =>
        Array.Exists(
            [1e9, 1e12, 1e15, 1e18], first => values.Count(value => value >= first && value < 4 * first) >= NearlyAll * values.Length);

    private static bool AreSerialNumbers(float[] values) => values.All(float.IsInteger) && values.Distinct().Count() == values.Length;
}
