using StreamCal.Contracts;
using StreamCal.Models.Labels;
using static StreamCal.Models.Tests.Labels.Traffic;

namespace StreamCal.Models.Tests.Labels;

public class StoredLabelsTests
{
    private static readonly ThresholdUpdate InForce = OnlyA();

    [Fact]
    public void The_parts_of_version_1_open()
    {
        LabelLedger ledger = Restored(Fixture());

        Assert.Equal((40, 0.75), (ledger.Measured().Labels, ledger.Measured().Coverage));
        Assert.True(ledger.Snapshot().CorrectionFor(0.1) > 0.01);
        Assert.Equal(LabelOutcome.Repeated, ledger.Take(Label(0, "a"), Start));
        Assert.Equal(LabelOutcome.Matched, ledger.Take(Label(45, "b"), Start));
        Assert.True(ledger.Remember(Event("early"), Start, InForce));
        Assert.Equal((42, 31 / 42.0), (ledger.Measured().Labels, ledger.Measured().Coverage));
    }

    [Fact]
    public void A_ledger_that_is_restored_again_and_again_ends_as_one_that_never_was()
    {
        LabelLedger steady = Ledger(maxEventBytes: 192 << 10);
        LabelLedger restarted = Ledger(maxEventBytes: 192 << 10);
        for (int from = 0; from < 20_000; from += 1700)
        {
            Play(steady, from, 1700);
            Play(restarted, from, 1700);
            IReadOnlyList<StatePart> parts = restarted.Save();
            restarted = Ledger(maxEventBytes: 192 << 10);
            restarted.Restore(parts);
        }

        Assert.True(steady.RememberedShare < 1);
        Assert.Equal(steady.Save().Select(part => part.Name), restarted.Save().Select(part => part.Name));
        Assert.Equal(steady.Save().Select(part => part.Bytes), restarted.Save().Select(part => part.Bytes));
        Assert.Equal(steady.Measured(), restarted.Measured());
    }

    [Fact]
    public void Only_the_newest_block_is_saved_anew()
    {
        LabelLedger ledger = Ledger();
        Play(ledger, 0, 20_000);
        IReadOnlyList<StatePart> before = ledger.Save();

        ledger.Remember(Event("one more"), Start, InForce);

        StatePart changed = Assert.Single(ledger.Save(), part => !before.Any(old => ReferenceEquals(old.Bytes, part.Bytes)));
        Assert.Equal("events-7", changed.Name);
        Assert.All(before, part => Assert.InRange(part.Bytes.Length, 1, 256 << 10));
    }

    [Fact]
    public void Parts_of_other_alphas_are_passed_over()
    {
        LabelLedger ledger = Ledger("\"alpha\":0.2,");

        ledger.Restore(Fixture());

        Assert.Equal((false, 0), (ledger.Knows("45"), ledger.Counted));
    }

    [Fact]
    public void Any_damage_to_a_part_is_noticed() => Assert.All(Fixture(), part =>
    {
        for (int at = 0; at < part.Bytes.Length; at += 7)
        {
            byte[] flipped = [.. part.Bytes];
            flipped[at] ^= 1;
            Assert.Throws<InvalidDataException>(() => Restored([part with { Bytes = flipped }]));
            Assert.Throws<InvalidDataException>(() => Restored([part with { Bytes = part.Bytes[..at] }]));
        }
    });

    /// <summary>Events 0 to 49 had the set {a}. The first 40 have labels, a quarter of them b, and the label a of "early" waits.</summary>
    private static StatePart[] Fixture() =>
    [
        .. Directory.GetFiles(Repository.PathOf("tests/data/formats/labels-v1"))
            .Select(path => new StatePart(Path.GetFileNameWithoutExtension(path), File.ReadAllBytes(path))),
    ];

    private static LabelLedger Restored(StatePart[] parts)
    {
        LabelLedger ledger = Ledger();
        ledger.Restore(parts);
        return ledger;
    }

    private static void Play(LabelLedger ledger, int from, int count)
    {
        for (int at = from; at < from + count; at++)
        {
            DateTimeOffset now = Start.AddMilliseconds(at);
            ledger.Remember(Event(at), now, InForce);
            if (at % 10 == 0)
            {
                ledger.Take(Label(at % 70 == 0 ? at + 900 : at - 2500, at % 60 == 0 ? "b" : "a"), now);
            }
        }
    }
}
