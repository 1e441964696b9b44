using System.Text;

namespace StreamCal.Soak.Measuring;

/// <summary>An event in Avro's binary encoding, with Confluent's framing.</summary>
internal static class AvroEvent
{
    public const string Schema = """
        {"type":"record","name":"Event","fields":[
          {"name":"model","type":"string"},
          {"name":"id","type":"string"},
          {"name":"features","type":{"type":"record","name":"Features","fields":[
            {"name":"x","type":"double"},{"name":"y","type":"double"},{"name":"soil","type":"string"}]}},
          {"name":"probabilities","type":{"type":"array","items":"double"}}]}
        """;

    /// <summary>The magic byte, and the schema's id: 1.</summary>
    private static ReadOnlySpan<byte> Frame => [0, 0, 0, 0, 1];

    public static byte[] Write(Flower flower, int index)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Frame);
        WriteText(writer, "flowers");
        WriteText(writer, $"e{index}");
        writer.Write(flower.X);
        writer.Write(flower.Y);
        WriteText(writer, flower.Soil);
        double[] probabilities = flower.Probabilities();
        WriteCount(writer, probabilities.Length);
        Array.ForEach(probabilities, writer.Write);
        WriteCount(writer, 0);
        return bytes.ToArray();
    }

    /// <summary>Avro's zigzag coding doubles a number that is not negative.</summary>
    private static void WriteCount(BinaryWriter writer, int count) => writer.Write7BitEncodedInt(2 * count);

    private static void WriteText(BinaryWriter writer, string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        WriteCount(writer, bytes.Length);
        writer.Write(bytes);
    }
}
