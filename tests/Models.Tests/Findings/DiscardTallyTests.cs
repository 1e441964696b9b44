using System.Text;
using StreamCal.Contracts;
using StreamCal.Models.Findings;
using StreamCal.Models.Windows;

namespace StreamCal.Models.Tests.Findings;

public sealed class DiscardTallyTests
{
    private readonly DiscardTally tally = new();

    [Theory]
    [InlineData(949, 51, 0, "51 were rejected")]
    [InlineData(949, 1, 50, "50 had the id")]
    [InlineData(0, 5, 0, "5 of the last 5")]
    [InlineData(950, 25, 25, null)]
    [InlineData(10, 4, 0, null)]
    public void Over_a_twentieth_discarded_is_a_biased_window(int accepted, int rejected, int reused, string? expected)
    {
        Count(Outcome.Accepted, accepted);
        Count(Outcome.Rejected, rejected);
        Count(Outcome.IdReused, reused);

        Finding finding = EventsDiscarded.Find(tally.Snapshot());

        Assert.Equal(expected is null ? null : UpdateStatus.Degraded, finding?.Status);
        Assert.Contains(expected ?? "", finding?.Message ?? "");
    }

    [Fact]
    public void Redelivery_neither_raises_the_finding_nor_washes_it_away()
    {
        Count(Outcome.Accepted, 100);
        Count(Outcome.Repeated, 5000);
        Assert.Null(EventsDiscarded.Find(tally.Snapshot()));

        Count(Outcome.Rejected, 100);
        Count(Outcome.Repeated, 5000);

        Assert.NotNull(EventsDiscarded.Find(tally.Snapshot()));
        Assert.Equal(200, tally.Changes);
    }

    [Theory]
    [InlineData(100, 1000)]
    [InlineData(20_000, 20_000)]
    public void A_fault_is_remembered_for_as_long_as_the_window(int window, int recent)
    {
        var sized = new DiscardTally(window);
        sized.Count(Outcome.Rejected);

        Count(Outcome.Accepted, recent - 1, sized);
        Assert.Equal(1, sized.Snapshot().Rejected);

        Count(Outcome.Accepted, recent / 10, sized);
        Assert.Equal(0, sized.Snapshot().Rejected);
    }

    [Fact]
    public void Two_versions_are_named_until_one_has_gone()
    {
        CountVersion("v1", 500);
        Assert.Null(VersionUnknown.Find(tally.Snapshot()));

        CountVersion("v2", 500);
        Assert.Contains("'v1', 'v2'", VersionUnknown.Find(tally.Snapshot()).Message);

        CountVersion("v2", 600);
        Assert.Null(VersionUnknown.Find(tally.Snapshot()));
    }

    [Fact]
    public void Endless_long_versions_leave_the_state_small()
    {
        for (int at = 0; at < 3000; at++)
        {
            CountVersion(at + new string('v', at % 7) + string.Concat(Enumerable.Repeat("😀", 200)), 1);
        }

        Assert.InRange(tally.ToBytes().Length, 1, 128 << 10);
        Assert.Equal(tally.Snapshot().Versions, DiscardTally.FromBytes(tally.ToBytes()).Snapshot().Versions);
    }

    [Fact]
    public void Restarts_change_nothing()
    {
        var random = new Random(1);
        Outcome[] outcomes = Enum.GetValues<Outcome>();
        var restarted = new DiscardTally();
        for (int at = 0; at < 5000; at++)
        {
            Outcome outcome = outcomes[random.Next(outcomes.Length)];
            tally.Count(outcome);
            restarted.Count(outcome);
            if (random.Next(20) == 0)
            {
                restarted = DiscardTally.FromBytes(restarted.ToBytes());
                Assert.Equal(tally.ToBytes(), restarted.ToBytes());
            }
        }
    }

    [Fact]
    public void A_stored_version_1_tally_opens()
    {
        byte[] stored = File.ReadAllBytes(Repository.PathOf("tests/data/formats/discards-v1.json"));

        DiscardSnapshot recent = DiscardTally.FromBytes(stored).Snapshot();

        Assert.Equal((52, 7, 3), (recent.Accepted, recent.Rejected, recent.IdReused));
        Assert.Equal(["v1", "v2"], recent.Versions);
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("""{"version":2,"blocks":[{}]}""")]
    [InlineData("""{"version":1,"blocks":[]}""")]
    [InlineData("""{"version":1,"blocks":[null]}""")]
    [InlineData("""{"version":1,"blocks":[{"accepted":-1,"versions":[]}]}""")]
    [InlineData("""{"version":1,"blocks":[{"versions":[null]}]}""")]
    public void Damaged_or_newer_bytes_are_refused(string stored) =>
        Assert.Throws<InvalidDataException>(() => DiscardTally.FromBytes(Encoding.UTF8.GetBytes(stored)));

    private void Count(Outcome outcome, int times, DiscardTally into = null)
    {
        for (int at = 0; at < times; at++)
        {
            (into ?? tally).Count(outcome);
        }
    }

    private void CountVersion(string version, int times)
    {
        for (int at = 0; at < times; at++)
        {
            tally.SawVersion(version);
            tally.Count(Outcome.Accepted);
        }
    }
}
