using System.Text;
using CsCheck;
using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;
using StreamCal.Models.Labels;
using StreamCal.Models.Loading;
using static StreamCal.Models.Tests.Labels.Traffic;

namespace StreamCal.Models.Tests.Labels;

public class LabelLedgerTests
{
    private static readonly Gen<string> AnyScore = Gen.Int[0, Score.Names.Count - 1].Select(at => Score.Names[at]);

    private readonly LabelLedger ledger = Ledger();

    [Fact]
    public void A_label_is_judged_by_the_threshold_that_its_event_had()
    {
        ledger.Remember(Event("narrow"), Start, OnlyA());
        ledger.Remember(Event("wide"), Start, Update("lac", Level(null)));

        Assert.Null(ledger.Measured());
        Assert.Equal(LabelOutcome.Matched, ledger.Take(Label("narrow", "b"), Start));
        Assert.Equal(LabelOutcome.Matched, ledger.Take(Label("wide", "b"), Start));
        Assert.Equal((2, 0.5), (ledger.Measured().Labels, ledger.Measured().Coverage));
    }

    [Fact]
    public void The_remembered_chance_is_the_share_of_draws_that_put_the_label_in_the_set() =>
        Gen.Select(AnyScore, Gen.Double[0, 1], Gen.Double[0, 1.2], Gen.Int[0, 1], Gen.Bool).Sample(
            (score, chanceOfA, threshold, label, perClass) =>
            {
                ThresholdUpdate update = Update(score, Level(threshold) with { ClassThresholds = perClass ? [null, threshold / 2] : null });
                var rule = new PredictionRule(update);
                LabelLedger own = Ledger();
                own.Remember(Event("e", chanceOfA), Start, update);
                own.Take(Label("e", $"{"ab"[label]}"), Start);

                double share = Enumerable.Range(0, 500)
                    .Average(at => rule.Predict([chanceOfA, 1 - chanceOfA], (at + 0.5) / 500).Contains(label) ? 1.0 : 0);
                Assert.Equal(share, own.Measured().Coverage, 0.004);
            },
            seed: "0000000000a1");

    [Theory]
    [InlineData("large", 1)]
    [InlineData("small", 0)]
    [InlineData("unseen", 0)]
    public void An_event_is_judged_by_its_segments_threshold_if_that_has_one(string plan, double coverage)
    {
        string rows = "plan,p_a,p_b,label\n" + string.Concat(Enumerable.Repeat("large,0.8,0.2,a\nsmall,0.2,0.8,b\n", 30));
        using var file = new InputFile("reservoir.csv", new MemoryStream(Encoding.UTF8.GetBytes(rows)));
        var model = Model.Read("plans", file, new());
        float[] features = model.Schema.NewFeatures();
        model.Schema.Set(features, 0, plan, DecimalMark.Point);
        var segments = new Dictionary<string, SegmentLevel>
        {
            ["large"] = new() { Events = 30, Coverage = 0.9, Threshold = 0.9 },
            ["small"] = new() { Events = 30, Coverage = 0.9 },
        };
        ThresholdUpdate update = Update("lac", Level(0.5) with { Segments = segments }) with { SegmentBy = "plan" };
        var own = new LabelLedger(model);

        own.Remember(new(new WindowEvent(features, new[] { 0.8, 0.2 }, 0) { Id = "e" }, 0), Start, update);
        own.Take(Label("e", "b"), Start);

        Assert.Equal(coverage, own.Measured().Coverage);
    }

    [Fact]
    public void A_label_before_its_event_is_used_when_the_event_comes_and_only_then()
    {
        Assert.Equal(LabelOutcome.Unmatched, ledger.Take(Label("e", "a"), Start));
        Assert.Equal(LabelOutcome.Repeated, ledger.Take(Label("e", "a"), Start));
        Assert.False(ledger.Knows("e"));

        Assert.True(ledger.Remember(Event("e"), Start.AddMinutes(59), OnlyA()));
        Assert.False(ledger.Remember(Event("e"), Start.AddMinutes(59), OnlyA()));
        Assert.Equal((1, 1.0), (ledger.Measured().Labels, ledger.Measured().Coverage));
    }

    [Fact]
    public void A_label_counts_once_in_either_form()
    {
        ledger.Remember(Event("e"), Start, OnlyA());
        ledger.Take(Label("e", "a"), Start);
        ledger.Take(Label("unknown", "a", ["a"]), Start);

        Assert.Equal(LabelOutcome.Repeated, ledger.Take(Label("e", "b"), Start));
        Assert.Equal(LabelOutcome.Repeated, ledger.Take(Label("e", "b", []), Start));
        Assert.Equal(LabelOutcome.Repeated, ledger.Take(Label("unknown", "b", []), Start));
        Assert.Equal((2, 1.0), (ledger.Measured().Labels, ledger.Measured().Coverage));
    }

    [Fact]
    public void A_set_speaks_for_the_first_level_and_memory_for_the_others()
    {
        LabelLedger two = Ledger("\"alpha\":[0.1,0.05],");
        two.Remember(Event("e"), Start, Update("lac", Level(null), Level(0.5, alpha: 0.05)));

        two.Take(Label("e", "a", ["b"]), Start);
        two.Take(Label("unknown", "a", []), Start);

        MeasuredCoverage second = two.Snapshot().MeasuredAt(0.05);
        Assert.Equal((2, 0.0, 1, 1.0), (two.Measured().Labels, two.Measured().Coverage, second.Labels, second.Coverage));
    }

    [Theory]
    [InlineData("c", null)]
    [InlineData("a", new[] { "a", "c" })]
    public void An_unknown_class_is_refused_and_leaves_the_id_free(string label, string[]? set)
    {
        ledger.Remember(Event("e"), Start, OnlyA());

        Assert.Contains("'c' is not a class", Assert.Throws<InputException>(() => ledger.Take(Label("e", label, set), Start)).Message);
        Assert.Equal(LabelOutcome.Matched, ledger.Take(Label("e", "a"), Start));
    }

    [Fact]
    public void An_event_waits_no_longer_than_it_is_told_and_its_memory_is_freed()
    {
        ledger.Remember(Event("e"), Start, OnlyA());
        ledger.Remember(Event("f"), Start, OnlyA());

        Assert.Equal(LabelOutcome.Matched, ledger.Take(Label("e", "a"), Start.AddHours(1)));
        Assert.Equal(LabelOutcome.Unmatched, ledger.Take(Label("f", "a"), Start.AddHours(1.1)));
        ledger.Expire(Start.AddHours(3));
        Assert.Equal("tally", Assert.Single(ledger.Save()).Name);
        Assert.Equal(1, ledger.Measured().Labels);
    }

    [Fact]
    public void An_event_under_no_usable_update_is_not_remembered()
    {
        ledger.Remember(Event("e"), Start, null);
        ledger.Remember(Event("f"), Start, Update("lac", Level(0.5, alpha: 0.2)));

        Assert.Equal((false, false, 0), (ledger.Knows("e"), ledger.Knows("f"), ledger.Changes));
    }

    [Fact]
    public void Coverage_is_measured_over_the_newest_thousand_with_Wilsons_interval()
    {
        for (int at = 0; at < 1500; at++)
        {
            ledger.Take(Label(at, at < 1180 ? "a" : "b", ["a"]), Start);
        }

        MeasuredCoverage measured = ledger.Measured();
        Assert.Equal((1000, 0.68), (measured.Labels, measured.Coverage));
        Assert.Equal(0.65045, measured.Lower, 1e-4);
        Assert.Equal(0.70818, measured.Upper, 1e-4);
    }

    [Fact]
    public void Past_its_bound_the_memory_keeps_old_and_new_events_alike_and_recovers_after_the_burst()
    {
        const int Bound = 256 << 10, Events = 100_000;
        LabelLedger small = Ledger(maxEventBytes: Bound);
        ThresholdUpdate update = OnlyA();
        for (int at = 0; at < Events; at++)
        {
            small.Remember(Event(at), Start, update);
        }

        int[] kept = [.. Enumerable.Range(0, Events).Where(at => small.Knows($"{at}"))];
        Assert.InRange(small.Save().Sum(part => part.Bytes.Length), Bound / 2.1, Bound + 1024);
        Assert.Equal(small.RememberedShare, (double)kept.Length / Events, 0.005);
        Assert.Equal(Events / 2.0, kept.Average(), Events * 0.02);
        Assert.Equal(0.5, kept.Average(at => Draw.FromId($"{at}")), 0.02);
        small.Expire(Start.AddHours(2));
        Assert.Equal(1, small.RememberedShare);
    }

    [Fact]
    public void A_flood_of_labels_stays_within_the_bound()
    {
        for (int at = 0; at < 300_000; at++)
        {
            ledger.Take(Label(at, "a", at % 4 == 0 ? null : ["a"]), Start);
        }

        Assert.InRange(ledger.Save().Sum(part => part.Bytes.Length), 2 << 20, (2 << 20) + (520 << 10));
        Assert.Equal(LabelOutcome.Repeated, ledger.Take(Label(150_001, "a", ["a"]), Start));
    }
}
