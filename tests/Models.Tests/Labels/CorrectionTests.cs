using StreamCal.Contracts;
using StreamCal.Models.Labels;
using static StreamCal.Models.Tests.Labels.Traffic;

namespace StreamCal.Models.Tests.Labels;

public class CorrectionTests
{
    private readonly LabelLedger ledger = Ledger();
    private readonly Random random = new(1);
    private int next;

    private double Correction => ledger.Snapshot().CorrectionFor(0.1);

    [Theory]
    [InlineData(-0.06, 20)]
    [InlineData(-0.06, 2000)]
    [InlineData(0.05, 2000)]
    public void A_lasting_error_is_corrected_without_swings_however_large_the_batches(double error, int batch)
    {
        double[] served = [.. Enumerable.Range(0, 20_000 / batch).Select(_ => Serve(batch, error))];

        double[] settled = served[(served.Length / 5)..];
        Assert.Equal(0.9, settled.Average(), 0.01);
        Assert.InRange(settled.Average(coverage => Math.Abs(coverage - 0.9)), 0, 0.02);
    }

    [Fact]
    public void Sets_whose_events_are_unknown_correct_without_swings_too()
    {
        double[] served = [.. Enumerable.Range(0, 40).Select(_ => Serve(1000, -0.06, withSets: true))];

        Assert.All(served[20..], coverage => Assert.Equal(0.9, coverage, 0.03));
        Assert.Equal(0.9, served[20..].Average(), 0.01);
    }

    [Fact]
    public void The_debt_does_not_wind_up_at_its_limit()
    {
        Serve(5000, error: -0.5);
        Serve(5000, error: -0.5);
        Assert.Equal(0.1, Correction);

        for (int round = 0; round < 30; round++)
        {
            Serve(20, error: 0);
        }

        Assert.InRange(Correction, -0.02, 0.02);
    }

    [Fact]
    public void A_sudden_fall_is_found_within_a_few_labels_and_steady_labels_raise_nothing()
    {
        int alarms = 0;
        for (int round = 0; round < 300; round++)
        {
            Serve(10, error: 0);
            alarms += ledger.Codes().Length;
        }

        Serve(40, error: -0.35);

        Finding finding = Assert.Single(ledger.Snapshot().Findings());
        Assert.Equal(("labels-disagree", UpdateStatus.Degraded), (finding.Code, finding.Status));
        Assert.InRange(alarms, 0, 9);
    }

    [Theory]
    [InlineData(0.2, 0.8, "the model predicts 'b' for 100% of the labelled events, and 0% of all")]
    [InlineData(0.95, 0.8, "the top probability is 0.80 or less for 0% of the labelled events, and 100% of all")]
    public void Labels_of_unusual_events_are_named_and_cannot_narrow_the_sets(double labelled, double usual, string message)
    {
        ThresholdUpdate everything = Update("lac", Level(null));
        for (int at = 0; at < 200; at++)
        {
            ledger.Remember(Event($"usual {at}", usual), Start, everything);
            ledger.Remember(Event(at, labelled), Start, everything);
            ledger.Take(Label(at, "a"), Start);
        }

        Finding finding = Assert.Single(ledger.Snapshot().Findings());
        Assert.Equal(("labels-biased", null, 0), (finding.Code, finding.Status, Correction));
        Assert.Contains(message, finding.Message);
    }

    [Fact]
    public void Drift_since_the_labelled_events_is_not_taken_for_bias()
    {
        ThresholdUpdate everything = Update("lac", Level(null));
        for (int at = 0; at < 4000; at++)
        {
            ledger.Remember(Event(at, random.NextDouble() * (at < 2000 ? 1 : 0.3)), Start, everything);
        }

        for (int at = 0; at < 2000; at += 5)
        {
            ledger.Take(Label(at, "a"), Start);
        }

        Assert.Empty(ledger.Codes());
        Assert.True(Correction < 0);
    }

    /// <summary>Serves a batch under one update, and then takes all its labels. Returns the coverage that the batch was due.</summary>
    private double Serve(int events, double error, bool withSets = false)
    {
        double coverage = 0.9 + Correction + error;
        ThresholdUpdate update = OnlyA(Correction);
        DateTimeOffset now = Start.AddSeconds(next);
        int[] ids = [.. Enumerable.Range(next, events)];
        next += events;
        foreach (int id in withSets ? [] : ids)
        {
            ledger.Remember(Event(id), now, update);
        }

        foreach (int id in ids)
        {
            ledger.Take(Label(id, random.NextDouble() < coverage ? "a" : "b", withSets ? ["a"] : null), now);
        }

        return coverage;
    }
}
