using System.IO.Hashing;
using System.Text;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Windows;

namespace StreamCal.Streaming.Tests.Checkpoints;

/// <summary>The fixtures are records that version 1 wrote. They must open in every release, so never write them again.</summary>
public class StoredFormatTests
{
    private static readonly byte[] Head =
        Fixture("checkpoint-head-v1.json"), Chunk = Fixture("checkpoint-chunk-v1.bin"), Batch = Fixture("routed-v1.bin");

    [Fact]
    public void A_version_1_checkpoint_opens_whole()
    {
        CheckpointHead head = CheckpointHead.FromJson(Head);
        ModelState state = Chunks.Read([Chunk]);

        Assert.Equal((42, new SavedModel("tiny", 77, 1, 1, 5)), (head.Position, Assert.Single(head.Models)));
        Assert.Equal((77, "tiny/1/0"), (Chunks.GenerationOf(Chunk), head.Models[0].KeyOf(0)));
        Assert.Equal(
            (Tiny.Model().Schema.Fingerprint, 2, new Publication(9, 2, "rev")), (state.Fingerprint, state.Counted, state.Published));
        Assert.Equal((11, new OriginMark(0, 12, 12)), (state.NewestArrival.ToUnixTimeSeconds(), Assert.Single(state.Marks)));
        Assert.Equal(
            [("é", 5L, "1 2", "0.25 0.75", 0, Contracts.Draw.FromId("é")), (null, 11L, "NaN 4", "1 0", 1, Contracts.Draw.FromPosition(11))],
            state.Entries.Select(entry => (entry.Item.Event.Id, entry.Item.Event.Time.Value.ToUnixTimeSeconds(),
                string.Join(' ', entry.Item.Event.Features.ToArray()),
                string.Join(' ', entry.Item.Event.Probabilities.ToArray()), entry.Item.Missing, entry.Item.Event.Draw)));
        Assert.Equal("r", Assert.Single(state.Halves).AsCloudEvent().Id);
    }

    [Fact]
    public void A_version_1_routed_record_opens_whole()
    {
        List<Arrival> arrivals = RoutedBatch.Read(Batch);

        Assert.Equal([(3, 10L, "key", "{}"), (0, 12L, null, "body")], arrivals.Select(each =>
            (each.Partition, each.Offset, each.Key is null
                ? null
                : Encoding.UTF8.GetString(each.Key), Encoding.UTF8.GetString(each.Value.Span))));
        Assert.Equal(("r", 12, 12), (arrivals[1].Header("ce_id"), arrivals[1].Stamp, arrivals[1].Time.ToUnixTimeSeconds()));
    }

    [Fact]
    public void A_model_keeps_its_partition() => Assert.Equal(0x32D153FF % 4096, RoutedBatch.PartitionOf("abc", 4096));

    [Fact]
    public void A_checkpoint_of_a_later_release_stops_the_worker_and_is_not_overwritten() =>
        Assert.Throws<FailureException>(() => CheckpointHead.FromJson("""{"schemaVersion":2,"other":[]}"""u8.ToArray()));

    [Fact]
    public void Any_damage_to_a_chunk_is_noticed() => Assert.All(
        Fuzz.Mutations(Chunk, 3_000, seed: 1).Where(bytes => !bytes.SequenceEqual(Chunk)), bytes =>
            Assert.Throws<InvalidDataException>(() => Chunks.Read([bytes])));

    [Fact]
    public void Damage_under_a_good_checksum_is_refused_or_read() =>
        Fuzz.Survives<InvalidDataException>(Chunk[..^8], 15_000, bytes => Chunks.Read([[.. bytes, .. XxHash3.Hash(bytes)]]));

    [Fact]
    public void A_damaged_routed_record_is_refused_or_read() =>
        Fuzz.Survives<InvalidDataException>(Batch, 15_000, bytes => RoutedBatch.Read(bytes));

    [Fact]
    public void A_damaged_head_is_refused_or_read() => Fuzz.Survives<InvalidDataException>(Head, 5_000, bytes =>
    {
        try
        {
            CheckpointHead.FromJson(bytes);
        }
        catch (FailureException error)
        {
            Assert.Contains("Upgrade", error.Message);
        }
    });

    private static byte[] Fixture(string name) => File.ReadAllBytes(Repository.PathOf($"tests/data/formats/{name}"));
}
