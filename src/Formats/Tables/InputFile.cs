using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text;
using StreamCal.Formats.Tables.Parquet;

namespace StreamCal.Formats.Tables;

/// <summary>
/// A file, a folder of parts, standard input or a built-in resource that is read once. Its content, not its name, says what format it is.
/// </summary>
internal sealed class InputFile : IDisposable
{
    public const string StandardInput = "-";

    private readonly Stream? stream;
    private TextEncoding textEncoding = new();
    private Table? table;

    public InputFile(string name, Stream stream)
    {
        Name = name;
        this.stream = stream;
    }

    private InputFile(string folder) => Name = folder;

    public string Name { get; }

    /// <summary>A doubt about how the text so far has been decoded, or null.</summary>
    public string? Warning => textEncoding.Warning;

    /// <summary>The share read so far, where the length is known.</summary>
    public double? Progress =>
        table?.Progress ?? (stream is { CanSeek: true, Length: > 0 } ? (double)stream.Position / stream.Length : null);

    public static InputFile Open(string path) => path == StandardInput ? new("standard input", Console.OpenStandardInput())
        : Directory.Exists(path) ? new(path)
        : OpenFile(path, path);

    /// <summary>The files that <see cref="Open"/> reads for a path: the file itself, or the parts in a folder.</summary>
    public static string[] PartsOf(string path) => Directory.Exists(path) ? FolderParts.Of(path) : [path];

    public Table ReadTable(ColumnSettings settings)
    {
        Table unmapped = ReadUnmapped(settings);
        return settings.Fields.IsEmpty ? unmapped : Guard(() => new MappedTable(unmapped, settings));
    }

    /// <summary>The table with its columns as the file has them, whatever 'fields' says.</summary>
    public Table ReadUnmapped(ColumnSettings settings)
    {
        table = Guard(() => stream is null
            ? new PartsTable(Name, settings, OpenPart)
            : Detect(stream, settings, isUnzipped: false));
        return table;
    }

    /// <summary>Runs a step of reading, and puts the file's name on whatever goes wrong.</summary>
    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InputException or UnreadableFileException)
        {
            throw new InputException(error.Message).At(Name);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException("It cannot be read. Check its permissions.").At(Name);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw new InputException($"The file is damaged or cut short. Export it again. ({error.Message})").At(Name);
        }
    }

    public void Dispose()
    {
        table?.Dispose();
        stream?.Dispose();
    }

    private static InputFile OpenFile(string path, string name)
    {
        try
        {
            return new(name, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(File.Exists(path)
                ? "The file cannot be opened. Check its permissions."
                : "There is no such file. Check the path.").At(name);
        }
    }

    // A method of its own, so that the Parquet libraries are loaded only for a file that needs them.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Table OpenParquet(Stream source) => ParquetTable.Open(source);

    private InputFile OpenPart(string path)
    {
        InputFile part = OpenFile(path, Path.GetRelativePath(Name, path));
        part.textEncoding = textEncoding;
        return part;
    }

    private Table Detect(Stream source, ColumnSettings settings, bool isUnzipped)
    {
        var peeked = new PeekedStream(source);
        if (peeked.Start is [0x1F, 0x8B, ..] && !isUnzipped)
        {
            return Detect(new GZipStream(peeked, CompressionMode.Decompress), settings, isUnzipped: true);
        }

        if (peeked.Start.StartsWith("PAR1"u8) && peeked.Start.Contains((byte)0))
        {
            return OpenParquet(source.CanSeek ? source : peeked);
        }

        Encoding encoding = textEncoding.Detect(peeked.Start);
        string start = encoding.GetString(peeked.Start).TrimStart('\uFEFF').TrimStart();
        if (start.Contains('\0'))
        {
            throw new InputException("This is not CSV, JSON Lines or Parquet. Export it as one of those; from Excel, as CSV.");
        }

        if (start.StartsWith('[') && start[1..].TrimStart().StartsWith('{'))
        {
            throw new InputException("This is one JSON array. Write one object a line: to_json(orient=\"records\", lines=True) in pandas.");
        }

        var text = new LineReader(new StreamReader(peeked, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 14));
        bool isJson = Array.Find(start.Split('\n'), line => !JsonLinesTable.IsRemark(line))?.StartsWith('{') == true;
        return isJson ? new JsonLinesTable(text) : new CsvTable(text, settings);
    }
}
