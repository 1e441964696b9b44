using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Models.Labels;

namespace StreamCal.Models.Tests.Labels;

/// <summary>Events, labels and updates for the tiny model, whose classes are a and b.</summary>
internal static class Traffic
{
    public static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private static readonly ThresholdUpdate Frozen = Tiny.Model().NewCalibrator().Freeze().ToUpdate("tiny", 0, default, default);

    public static LabelLedger Ledger(string more = "", int maxEventBytes = 8 << 20) =>
        new(Tiny.Model($$"""{{{more}}"label-wait":"1h"}"""), maxEventBytes);

    public static DecodedEvent Event(object id, double chanceOfA = 0.8) =>
        new(new WindowEvent(new float[2], new[] { chanceOfA, 1 - chanceOfA }, 0.5) { Id = $"{id}" }, Missing: 0);

    public static LateLabel Label(object id, string label, string[] set = null) => new($"{id}", label, set, null);

    public static Level Level(double? threshold, double alpha = 0.1) => Frozen.Levels[0] with { Threshold = threshold, Alpha = alpha };

    public static ThresholdUpdate Update(string score, params Level[] levels) =>
        Frozen with { Score = score, ScoreParameters = null, Levels = levels };

    /// <summary>Under this update, the set of an event that is not given other probabilities is {a}.</summary>
    public static ThresholdUpdate OnlyA(double correction = 0) => Update("lac", Level(0.5) with { Correction = correction });

    public static MeasuredCoverage Measured(this LabelLedger ledger) => ledger.Snapshot().MeasuredAt(0.1);

    public static string[] Codes(this LabelLedger ledger) => [.. ledger.Snapshot().Findings().Select(finding => finding.Code)];
}
