using System.Buffers.Binary;
using System.Numerics.Tensors;

namespace StreamCal.Models.Labels;

/// <summary>An event in brief: its most likely class, and that class's probability in 255ths.</summary>
internal readonly record struct Prediction(ushort Class, byte Confidence)
{
    public const int Bytes = 3;

    public static Prediction Of(ReadOnlySpan<double> probabilities)
    {
        int top = TensorPrimitives.IndexOfMax(probabilities);
        return new((ushort)top, Chance.ToByte(probabilities[top]));
    }

    public static Prediction Read(ReadOnlySpan<byte> bytes) => new(BinaryPrimitives.ReadUInt16LittleEndian(bytes), bytes[2]);

    public void Write(Span<byte> bytes)
    {
        BinaryPrimitives.WriteUInt16LittleEndian(bytes, Class);
        bytes[2] = Confidence;
    }
}

/// <summary>An event and the one before it, which stands for the traffic of that moment, labelled or not.</summary>
internal readonly record struct PredictionPair(Prediction Event, Prediction Previous)
{
    public const int Bytes = 2 * Prediction.Bytes;

    public static PredictionPair Read(ReadOnlySpan<byte> bytes) => new(Prediction.Read(bytes), Prediction.Read(bytes[Prediction.Bytes..]));

    public void Write(Span<byte> bytes)
    {
        Event.Write(bytes);
        Previous.Write(bytes[Prediction.Bytes..]);
    }
}
