using StreamCal.Core;
using StreamCal.Formats.Events;

namespace StreamCal.Models.Findings;

/// <summary>How often something is true of a feature in the window, and how often the reservoir leads one to expect it.</summary>
internal sealed record ColumnShare(string Name, double Share, double Usual)
{
    public const double MinExcess = 0.2;

    // It is wide because every column of every window is tested.
    private const double StandardErrors = 4.5;

    // Shares from this many events are good to about 0.01, and a wide model's window need not be read whole.
    private const int MaxSampled = 2_000;

    public delegate bool Test(ReadOnlySpan<float> features, int column);

    /// <summary>The columns that pass a test far more often than usual, the greatest excess first.</summary>
    /// <param name="schema">The model's columns.</param>
    /// <param name="window">The events.</param>
    /// <param name="test">What may be true of one column of an event.</param>
    /// <param name="usual">A column's usual share, or null if the test does not apply to it.</param>
    public static ColumnShare[] AboveUsual(Schema schema, DecodedEvent[] window, Test test, Func<FeatureColumn, double?> usual)
    {
        IReadOnlyList<FeatureColumn> columns = schema.Features;
        int[] tested = [.. Enumerable.Range(0, columns.Count).Where(column => usual(columns[column]) is not null)];
        int[] counts = new int[columns.Count];
        DecodedEvent[] sample = tested.Length > 0 ? window.EvenlySpaced(MaxSampled) : [];
        foreach (DecodedEvent item in sample)
        {
            ReadOnlySpan<float> features = item.Event.Features.Span;
            foreach (int column in tested)
            {
                counts[column] += test(features, column) ? 1 : 0;
            }
        }

        return
        [
            .. tested
                .Select(at => new ColumnShare(columns[at].Name, (double)counts[at] / sample.Length, usual(columns[at])!.Value))
                .Where(column => column.IsUnusual(sample.Length))
                .OrderByDescending(column => column.Share - column.Usual),
        ];
    }

    public string Describe() => $"{Wording.Quote(Name)} ({Wording.Percent(Share)} of events; {Wording.Percent(Usual)} is usual)";

    private bool IsUnusual(int events) => Share - Usual > Math.Max(MinExcess, StandardErrors * Math.Sqrt(Usual * (1 - Usual) / events));
}
