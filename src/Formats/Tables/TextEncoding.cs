using System.Text;

namespace StreamCal.Formats.Tables;

/// <summary>UTF-16 where a file shows it, else UTF-8 in which any stray byte is Windows-1252. A stream then needs no second pass.</summary>
internal sealed class TextEncoding
{
    // Western text has few accents in a row. Cyrillic, Chinese and Korean code pages use little else.
    private const int MaxWesternRun = 2;

    /// <summary>Set once text has been read that is neither UTF-8 nor plausible as Windows-1252.</summary>
    public string? Warning { get; private set; }

    public Encoding Detect(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252(this)),
    };

    private sealed class Windows1252(TextEncoding owner) : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Characters(owner);
    }

    private sealed class Characters(TextEncoding owner) : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;
        private int runLength;
        private int runEnd;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown);
            next = 0;
            runLength = (index == runEnd ? runLength : 0) + bytesUnknown.Length;
            runEnd = index + bytesUnknown.Length;

            // These start the kana of Shift JIS, and are unassigned or all but unused in Windows-1252.
            bool isJapanese = bytesUnknown[0] is 0x81 or 0x82 or 0x83;
            if (runLength > MaxWesternRun || isJapanese)
            {
                owner.Warning = "The text is not UTF-8. It is read as Windows-1252, which it does not look like, so names may be garbled. "
                    + "Save the file as UTF-8.";
            }

            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious()
        {
            bool canMove = next > 0;
            next -= canMove ? 1 : 0;
            return canMove;
        }
    }
}
