using StreamCal.Contracts;
using StreamCal.Core;
using static System.FormattableString;

namespace StreamCal.Models.Labels;

/// <summary>
/// Finds that the events which get labels plainly differ from the rest, in the class that the model predicts or in how sure it is.
/// Each is compared with the event before it, so drift since then does not count.
/// </summary>
internal static class LabelsBiased
{
    public const string Code = "labels-biased";

    private const double MinDifference = 0.15;
    private const double MinStandardErrors = 4.5;

    public static Finding? Find(PredictionPair[] pairs, IReadOnlyList<string> classes)
    {
        Difference? greatest = ByClass(pairs, classes).Concat(ByConfidence(pairs))
            .Where(difference => difference.IsPlain(pairs.Length))
            .MaxBy(difference => difference.Size);
        if (greatest is null)
        {
            return null;
        }

        return new Finding
        {
            Code = Code,
            Message = Invariant($"The late labels are not a fair sample: {greatest.Describe()} for ")
                + Invariant($"{100.0 * greatest.Labelled / pairs.Length:F0}% of the labelled events, ")
                + Invariant($"and {100.0 * greatest.Usual / pairs.Length:F0}% of all. Measured coverage holds only for such events, ")
                + "and the labels may widen the sets but not narrow them. Label events that are picked at random.",
        };
    }

    private static IEnumerable<Difference> ByClass(PredictionPair[] pairs, IReadOnlyList<string> classes)
    {
        Dictionary<ushort, int> usual = pairs.CountBy(pair => pair.Previous.Class).ToDictionary();
        return pairs.CountBy(pair => pair.Event.Class).Select(labelled => new Difference(
            labelled.Value, usual.GetValueOrDefault(labelled.Key), () => $"the model predicts {Wording.Quote(classes[labelled.Key])}"));
    }

    private static IEnumerable<Difference> ByConfidence(PredictionPair[] pairs)
    {
        ILookup<byte, PredictionPair> labelledAt = pairs.ToLookup(pair => pair.Event.Confidence);
        ILookup<byte, PredictionPair> usualAt = pairs.ToLookup(pair => pair.Previous.Confidence);
        int labelled = 0;
        int usual = 0;
        foreach (byte limit in Enumerable.Range(0, byte.MaxValue).Select(limit => (byte)limit))
        {
            labelled += labelledAt[limit].Count();
            usual += usualAt[limit].Count();
            yield return new Difference(labelled, usual, () => Invariant($"the top probability is {Chance.FromByte(limit):F2} or less"));
        }
    }

    /// <summary>How many labelled events have some trait, and how many of as many usual ones.</summary>
    private sealed record Difference(int Labelled, int Usual, Func<string> Describe)
    {
        public int Size => Math.Abs(Labelled - Usual);

        public bool IsPlain(int events)
        {
            double share = (Labelled + Usual) / (2.0 * events);
            double standardError = Math.Sqrt(2 * events * share * (1 - share));
            return Size > MinDifference * events && Size > MinStandardErrors * standardError;
        }
    }
}
