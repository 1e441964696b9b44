using System.IO.Hashing;
using System.Text;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Ingest;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Streaming.Tests.Checkpoints;

/// <summary>The fixtures are records that releases wrote. They must open in every release, so never write them again.</summary>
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
        Assert.Equal((77, "tiny/1/0"), (Frames.GenerationOf(Chunk), head.Models[0].KeyOf(0)));
        Assert.Equal(
            (Tiny.Model().Schema.Fingerprint, 2, new Publication(9, 2, "rev")), (state.Fingerprint, state.Counted, state.Published));
        Assert.Equal((11, new OriginMark(0, 12, 12)), (state.NewestArrival.ToUnixTimeSeconds(), Assert.Single(state.Marks)));
        Assert.Equal(
            [("é", 5L, "1 2", "0.25 0.75", 0, Contracts.Draw.FromId("é")), (null, 11L, "NaN 4", "1 0", 1, Contracts.Draw.FromPosition(11))],
            state.Entries.Select(entry => (entry.Item.Event.Id, entry.Item.Event.Time.Value.ToUnixTimeSeconds(),
                string.Join(' ', entry.Item.Event.Features.ToArray()),
                string.Join(' ', entry.Item.Event.Probabilities.ToArray()), entry.Item.Missing, entry.Item.Event.Draw)));
        Assert.Equal("r", Formats.Messages.MessageDecoder.HalfOf(Assert.Single(state.Halves).ToInput()).Key);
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
    public void Chunks_and_routed_records_are_still_written_as_version_1_reads_them()
    {
        using var batch = new RoutedBatch();
        RoutedBatch.Read(Batch).ForEach(batch.Add);

        Assert.Equal(Batch, batch.ToArray());
        Assert.Equal([Chunk], Chunks.Write(Chunks.Read([Chunk]), 77));
        Assert.Equal(Head.AsSpan().TrimEnd((byte)'\n').ToArray(), CheckpointHead.FromJson(Head).ToJson());
    }

    [Fact]
    public void A_version_2_extension_opens_whole()
    {
        (StateExtension extension, SavedPart[] parts) = StateExtension.Read(Fixture("checkpoint-extension-v2.bin"));

        Assert.Equal(new OriginMark(3, 41, 1_000) { Topic = "in", Session = 9, Committed = 40 }, Assert.Single(extension.Marks));
        Assert.Equal(("abc", new SignatureRow(7, 0.5f)), (extension.Signature.Hash, Assert.Single(extension.Signature.Rows)));
        Assert.Equal(("{}", new SavedPart("tally", 78, 2)), (Encoding.UTF8.GetString(extension.Discards), Assert.Single(parts)));
    }

    [Fact]
    public void A_version_1_origin_header_opens_whole()
    {
        RoutedOrigin origin = RoutedOrigin.Read(Fixture("routed-origin-v1.bin"));

        Assert.Equal(("in", new ReadSession(3, 300, 40, IsNewLog: true)), (origin.Topic, Assert.Single(origin.Sessions)));
    }

    [Fact]
    public void A_version_1_history_header_opens_whole() => Assert.Equal(
        [
            new HistoryPoint(0, DateTimeOffset.UnixEpoch, Contracts.UpdateStatus.Ok, null, 0.5, 1, 2, "abc", 0, null),
            new HistoryPoint(
                100, DateTimeOffset.UnixEpoch.AddHours(1), Contracts.UpdateStatus.Degraded, 0.9, 0.5, 1, 1.5, "abc", 100, 0.75),
        ],
        HistoryHeader.Read(Fixture("history-v1.bin")));

    [Fact]
    public void Damaged_extensions_and_headers_are_refused_or_read()
    {
        Fuzz.Survives<InvalidDataException>(
            Fixture("checkpoint-extension-v2.bin")[..^8], 5_000, bytes => StateExtension.Read([.. bytes, .. XxHash3.Hash(bytes)]));
        Fuzz.Survives<InvalidDataException>(Fixture("routed-origin-v1.bin"), 5_000, bytes => RoutedOrigin.Read(bytes));
        Fuzz.Survives<InvalidDataException>(Fixture("history-v1.bin"), 5_000, bytes => HistoryHeader.Read(bytes));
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
