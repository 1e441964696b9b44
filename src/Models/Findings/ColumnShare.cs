using StreamCal.Core;
using StreamCal.Formats.Events;

namespace StreamCal.Models.Findings;

/// <summary>How often something is true of a feature in the window, and how often the reservoir leads one to expect it.</summary>
internal sealed record ColumnShare(string Name, double Share, double Usual)
{
    private const double MinExcess = 0.2;

    // In standard errors. It is wide because every column of every window is tested.
    private const double Chance = 4.5;

    // Shares from this many events are good to about 0.01, and a wide model's window need not be read whole.
    private const int MaxSampled = 2_000;

    public delegate bool Test(ReadOnlySpan<float> features, int column);

    /// <summary>The columns that pass a test far more often than usual, the greatest excess first.</summary>
    public static ColumnShare[] AboveUsual(Schema schema, WindowEvent[] events, Test test, Func<FeatureColumn, double> usual)
    {
        int[] counts = new int[schema.Features.Count];
        int sampled = Math.Min(events.Length, MaxSampled);
        for (int at = 0; at < sampled; at++)
        {
            ReadOnlySpan<float> features = events[(long)at * events.Length / sampled].Features.Span;
            for (int column = 0; column < counts.Length; column++)
            {
                counts[column] += test(features, column) ? 1 : 0;
            }
        }

        return
        [
            .. schema.Features
                .Select((column, at) => new ColumnShare(column.Name, (double)counts[at] / sampled, usual(column)))
                .Where(column => column.IsUnusual(sampled))
                .OrderByDescending(column => column.Share - column.Usual),
        ];
    }

    public string Describe() => $"{Wording.Quote(Name)} ({Wording.Percent(Share)} of events; {Wording.Percent(Usual)} is usual)";

    private bool IsUnusual(int events) => Share - Usual > Math.Max(MinExcess, Chance * Math.Sqrt(Usual * (1 - Usual) / events));
}
