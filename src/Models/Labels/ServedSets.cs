using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Events;

namespace StreamCal.Models.Labels;

/// <summary>
/// Writes and reads what is remembered of an event: its <see cref="PredictionPair"/>, and then for each level the correction in force
/// (a signed byte, in 127ths of alpha) and each class's <see cref="Chance"/> to be in the set.
/// </summary>
internal sealed class ServedSets(Schema schema, IReadOnlyList<double> alphas)
{
    private readonly int classes = schema.Classes.Count;
    private readonly double[] lowestScores = new double[schema.Classes.Count];
    private readonly double[] highestScores = new double[schema.Classes.Count];
    private ThresholdUpdate? update;
    private Rules? rules;

    public int PayloadBytes => StartOf(alphas.Count);

    /// <summary>Null if the update lacks one of the levels or has other classes, as just after a change of settings.</summary>
    public byte[]? Describe(WindowEvent item, PredictionPair pair, ThresholdUpdate inForce)
    {
        if (!ReferenceEquals(inForce, update))
        {
            update = inForce;
            rules = RulesOf(inForce);
        }

        if (rules is null)
        {
            return null;
        }

        // Every score is linear in the draw, so its two ends give the chance. The server's own draw need not be known.
        rules.Score.Compute(item.Probabilities.Span, draw: 0, lowestScores);
        rules.Score.Compute(item.Probabilities.Span, draw: 1, highestScores);
        string? segment = rules.SegmentColumn < 0 ? null : schema.CategoryOf(item.Features.Span, rules.SegmentColumn);
        byte[] payload = new byte[PayloadBytes];
        pair.Write(payload);
        for (int at = 0; at < alphas.Count; at++)
        {
            Write(rules.Levels[at], segment, payload.AsSpan(StartOf(at)));
        }

        return payload;
    }

    public double CorrectionOf(byte[] payload, int level) => alphas[level] * (sbyte)payload[StartOf(level)] / sbyte.MaxValue;

    public double ChanceOf(byte[] payload, int level, int label) => Chance.FromByte(payload[StartOf(level) + 1 + label]);

    private int StartOf(int level) => PredictionPair.Bytes + (level * (1 + classes));

    private void Write(Level level, string? segment, Span<byte> bytes)
    {
        double share = Math.Clamp((level.Correction ?? 0) / level.Alpha, -1, 1);
        bytes[0] = (byte)(sbyte)Math.Round(share * sbyte.MaxValue);
        double? ofSegment = segment is null ? null : level.Segments?.GetValueOrDefault(segment)?.Threshold;
        for (int label = 0; label < classes; label++)
        {
            double? threshold = ofSegment ?? (level.ClassThresholds is { } each ? each[label] : level.Threshold);
            bytes[1 + label] = Chance.ToByte(ChanceInside(threshold, lowestScores[label], highestScores[label]));
        }
    }

    private static double ChanceInside(double? threshold, double lowest, double highest)
    {
        if (Level.Admits(threshold, highest))
        {
            return 1;
        }

        return threshold > lowest ? (threshold.Value - lowest) / (highest - lowest) : 0;
    }

    private Rules? RulesOf(ThresholdUpdate inForce)
    {
        Level[] levels = [.. alphas.SelectMany(alpha => inForce.Levels.Where(level => level.Alpha == alpha).Take(1))];
        if (levels.Length < alphas.Count || !inForce.Classes.SequenceEqual(schema.Classes.Names))
        {
            return null;
        }

        int segmentColumn = inForce.SegmentBy is { } name ? schema.Columns.Find(name) : -1;
        return new Rules(Score.Create(inForce.Score, inForce.ScoreParameters), levels, segmentColumn);
    }

    private sealed record Rules(Score Score, Level[] Levels, int SegmentColumn);
}
