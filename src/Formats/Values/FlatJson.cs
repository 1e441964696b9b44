using System.Buffers;
using System.Runtime.CompilerServices;

namespace StreamCal.Formats.Values;

/// <summary>
/// Steps through a JSON array or object of numbers, nulls and strings without escapes, which is what nearly every event has.
/// It is several times quicker than Utf8JsonReader, which would scan each name and number twice. It stops at anything else
/// with <see cref="IsComplete"/> false, and the caller then reads the same JSON in the general way.
/// </summary>
internal ref struct FlatJson(ReadOnlySpan<byte> json, NameIndex names)
{
    private static readonly SearchValues<byte> Structure = SearchValues.Create("[]{}\\"u8);
    private static readonly SearchValues<byte> StringEnds =
        SearchValues.Create([(byte)'"', (byte)'\\', .. Enumerable.Range(0, 0x20).Select(code => (byte)code)]);

    private readonly ReadOnlySpan<byte> json = json;
    private readonly byte[][]? expectedNames = json is [(byte)'{', ..] ? names.Utf8 : null;
    private readonly int[]? successors = json is [(byte)'{', ..] ? names.Successors : null;
    private int position;

    // One past the index of the last item that had one.
    private int nextIndex;

    /// <summary>The item's place in an array, or that of its name among the names, which may be <see cref="NameIndex.None"/>.</summary>
    public int Index { get; private set; }

    /// <summary>The item if it is a number, else NaN.</summary>
    public double Number { get; private set; }

    /// <summary>The item's JSON, if it is no number. Empty for null.</summary>
    public ReadOnlySpan<byte> Other { get; private set; }

    /// <summary>Whether every item has been read.</summary>
    public readonly bool IsComplete => position > 0 && position == json.Length - 1 && json[position] == CloserOf(json[0]);

    /// <summary>The length of the array or object that the text starts with, if nothing is nested in it. Else 0.</summary>
    public static int LengthOf(ReadOnlySpan<byte> text)
    {
        int end = text[1..].IndexOfAny(Structure) + 1;
        bool closes = end > 0 && text[end] == CloserOf(text[0]);
        return closes && text[..end].Count((byte)'"') % 2 == 0 ? end + 1 : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        bool hasNext = (uint)position < (uint)json.Length && (position == 0 ? json[0] is (byte)'[' or (byte)'{' : json[position] == ',');
        if (!hasNext)
        {
            return false;
        }

        int at = AfterSpace(position + 1);
        Index = nextIndex;
        if (expectedNames is not null)
        {
            at = ReadName(at, expectedNames, successors!);
        }

        int length = PlainNumber.Read(json[at..], out double number);
        Number = number;
        length = length > 0 ? length : ReadOther(json[at..]);
        nextIndex = Index == NameIndex.None ? nextIndex : Index + 1;
        position = length > 0 ? at + length : -1;
        return length > 0;
    }

    private static byte CloserOf(byte opener) => opener == '[' ? (byte)']' : (byte)'}';

    /// <summary>The length of a string without escapes, with its quotes. 0 for anything else.</summary>
    private static int StringLength(ReadOnlySpan<byte> text)
    {
        int end = text.StartsWith((byte)'"') ? text[1..].IndexOfAny(StringEnds) + 1 : 0;
        return end > 0 && text[end] == '"' ? end + 1 : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int AfterSpace(int at) => (uint)at < (uint)json.Length && json[at] == ' ' ? at + 1 : at;

    /// <summary>Gives where the value starts, or the end of the JSON if the name is not a plain one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadName(int at, byte[][] expectedNames, int[] successors)
    {
        Index = successors[nextIndex];
        ReadOnlySpan<byte> expected = (uint)Index < (uint)expectedNames.Length ? expectedNames[Index] : default;
        int colon = at + expected.Length + 2;
        bool isExpected = !expected.IsEmpty && colon < json.Length && json[at] == '"' && json[colon - 1] == '"' && json[colon] == ':'
            && json.Slice(at + 1, expected.Length).SequenceEqual(expected);
        return isExpected ? AfterSpace(colon + 1) : LookUpName(at, successors);
    }

    private int LookUpName(int at, int[] successors)
    {
        int length = StringLength(json[at..]);
        if (length == 0 || !json[(at + length)..].StartsWith((byte)':'))
        {
            return json.Length;
        }

        Index = names.Find(json.Slice(at + 1, length - 2));
        if (Index != NameIndex.None)
        {
            successors[nextIndex] = Index;
        }

        return AfterSpace(at + length + 1);
    }

    private int ReadOther(ReadOnlySpan<byte> text)
    {
        Number = double.NaN;
        if (text.StartsWith("null"u8))
        {
            Other = default;
            return "null"u8.Length;
        }

        Other = text[..(text.StartsWith("true"u8) ? "true"u8.Length : text.StartsWith("false"u8) ? "false"u8.Length : StringLength(text))];
        return Other.Length;
    }
}
