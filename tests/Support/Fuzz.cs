using System.Text;

namespace StreamCal.Tests.Support;

/// <summary>Seeded damage to valid input.</summary>
internal static class Fuzz
{
    private static readonly byte[][] Tokens = [.. new[]
    {
        "\"", "[", "]", "{", "}", ",", ":", ";", "\n", "\r", "\\", "\\ud800", "null", "NaN", "-Infinity", "1e999", "-1", "0", "true",
        "[]", "{}", "%",
        "2147483648", "\0", "\uFEFF", "é", " ", "\"\"", "p_", "label",
    }.Select(Encoding.UTF8.GetBytes), [0xFF, 0xFF, 0xFF, 0xFF, 0x07]];

    public static IEnumerable<byte[]> Mutations(byte[] valid, int count, int seed)
    {
        var random = new Random(seed);
        for (int round = 0; round < count; round++)
        {
            byte[] bytes = valid;
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int start = random.Next(bytes.Length + 1), end = Math.Min(bytes.Length, start + random.Next(6));
                bytes = random.Next(10) switch
                {
                    0 => bytes[..start],
                    1 or 2 => [.. bytes[..start], .. bytes[end..]],
                    3 => [.. bytes[..end], .. bytes[start..]],
                    4 or 5 => [.. bytes[..start], (byte)random.Next(256), .. bytes[Math.Min(bytes.Length, start + 1)..]],
                    _ => [.. bytes[..start], .. Tokens[random.Next(Tokens.Length)], .. bytes[end..]],
                };
            }

            yield return bytes;
        }
    }

    /// <summary>Each mutation must be read or refused with the one exception, and there must be some of each.</summary>
    public static void Survives<TRefusal>(byte[] valid, int count, Action<byte[]> read)
        where TRefusal : Exception
    {
        int refused = 0;
        foreach (byte[] bytes in Mutations(valid, count, seed: valid.Length))
        {
            Exception error = Record.Exception(() => read(bytes));
            Assert.True(error is null or TRefusal, $"{Encoding.UTF8.GetString(bytes)}\n{error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, count - 1);
    }
}
