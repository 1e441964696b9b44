using System.IO.Compression;
using System.Text;

namespace StreamCal.Formats.Tables;

/// <summary>A file, standard input or built-in resource that is read once. Its content, not its name, says what format it is.</summary>
internal sealed class InputFile(string name, Stream stream) : IDisposable
{
    public const string StandardInput = "-";

    private Table? table;

    public string Name { get; } = name;

    /// <summary>The share read so far, where the length is known.</summary>
    public double? Progress => stream.CanSeek && stream.Length > 0 ? (double)stream.Position / stream.Length : null;

    public static InputFile Open(string path)
    {
        try
        {
            return path == StandardInput
                ? new("standard input", Console.OpenStandardInput())
                : new(path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? "This is a folder. Name a file in it."
                : File.Exists(path) ? "The file cannot be opened. Check its permissions."
                : "There is no such file. Check the path.").At(path);
        }
    }

    public Table ReadTable(ColumnSettings settings) => table = Guard(() => Detect(stream, settings, unzipped: false));

    /// <summary>Runs a step of reading, and puts the file's name on whatever goes wrong.</summary>
    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw error.At(Name);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw new InputException($"The file is damaged or cut short. Export it again. ({error.Message})").At(Name);
        }
    }

    public void Dispose()
    {
        table?.Dispose();
        stream.Dispose();
    }

    private static Table Detect(Stream source, ColumnSettings settings, bool unzipped)
    {
        var peeked = new PeekedStream(source);
        if (peeked.Start is [0x1F, 0x8B, ..] && !unzipped)
        {
            return Detect(new GZipStream(peeked, CompressionMode.Decompress), settings, unzipped: true);
        }

        if (peeked.Start.StartsWith("PAR1"u8) && peeked.Start.Contains((byte)0))
        {
            return new ParquetTable(source.CanSeek ? source : peeked, settings);
        }

        Encoding encoding = TextEncoding.Of(peeked.Start);
        string start = encoding.GetString(peeked.Start).TrimStart('\uFEFF').TrimStart();
        if (start.Contains('\0'))
        {
            throw new InputException("This is not CSV, JSON Lines or Parquet. Export it as one of those; from Excel, as CSV.");
        }

        var text = new LineReader(new StreamReader(peeked, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16));
        return start.StartsWith('[') && start[1..].TrimStart().StartsWith('{')
            ? throw new InputException(
                "This is one JSON array. Write one object a line: to_json(orient=\"records\", lines=True) in pandas.")
            : start.Split('\n').FirstOrDefault(line => !JsonLinesTable.IsRemark(line))?.StartsWith('{') == true
            ? new JsonLinesTable(text, settings)
            : new CsvTable(text, settings);
    }
}
