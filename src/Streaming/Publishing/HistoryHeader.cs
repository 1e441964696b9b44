using StreamCal.Contracts;
using StreamCal.Streaming.Records;

namespace StreamCal.Streaming.Publishing;

/// <summary>
/// The outline of a model's last day, which each update carries in a header. Compaction keeps only a model's last update, so this is
/// how a worker that starts later learns what came before.
/// </summary>
internal static class HistoryHeader
{
    public const string Name = "streamcal-history";

    private const byte Version = 1;
    private const int Decimals = 6;

    public static byte[] Write(IReadOnlyCollection<HistoryPoint> points)
    {
        using var writer = new RecordWriter();
        string reservoir = "";
        writer.WriteByte(Version);
        writer.WriteList(points, point =>
        {
            writer.Write7BitEncoded(point.Sequence);
            writer.WriteTime(point.Time);
            writer.WriteByte((byte)point.Status);
            foreach (double? value in (ReadOnlySpan<double?>)[point.Threshold, point.Lower, point.Upper, point.MeanSetSize, point.Measured])
            {
                writer.WriteSingle((float)(value ?? double.NaN));
            }

            writer.Write7BitEncoded(point.Events);
            writer.WriteText(point.Reservoir == reservoir ? "" : point.Reservoir);
            reservoir = point.Reservoir;
        });
        return writer.Written.ToArray();
    }

    /// <exception cref="InvalidDataException">The header is damaged, or of a later version.</exception>
    public static HistoryPoint[] Read(byte[] header)
    {
        var reader = new RecordReader(header);
        string reservoir = "";
        return reader.ReadByte() != Version ? throw new InvalidDataException("Its version is unknown.") : reader.ReadList(each =>
        {
            long sequence = each.Read7BitEncodedInt64();
            DateTimeOffset time = each.ReadTime();
            var status = (UpdateStatus)Math.Min(each.ReadByte(), (byte)UpdateStatus.Degraded);
            double? threshold = ReadNumber(each);
            double lower = ReadNumber(each) ?? 0;
            double upper = ReadNumber(each) ?? 1;
            double meanSetSize = ReadNumber(each) ?? 0;
            double? measured = ReadNumber(each);
            int events = each.Read7BitEncodedInt();
            reservoir = each.ReadText() is { Length: > 0 } changed ? changed : reservoir;
            return new HistoryPoint(sequence, time, status, threshold, lower, upper, meanSetSize, reservoir, events, measured);
        });
    }

    private static double? ReadNumber(RecordReader reader) =>
        reader.ReadSingle() is var value && float.IsFinite(value) ? Math.Round(value, Decimals) : null;
}
