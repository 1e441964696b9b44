using ParquetSharp;
using ParquetSharp.Arrow;

namespace StreamCal.Formats.Tables.Parquet;

/// <summary>
/// Reads through Arrow's own library. A column is decoded only once a cell of it is asked for, so one that is not used costs
/// nothing and cannot fail. The index is at the file's end, so a pipe is first copied to a temporary file.
/// </summary>
internal sealed class ParquetTable : Table
{
    private const int BatchRows = 2_048, BufferBytes = 1 << 14;

    private readonly Stream stream;
    private readonly FileReader reader;
    private readonly ParquetColumn[] columns;
    private readonly long rows;
    private long row = -1;

    private ParquetTable(Stream stream)
    {
        this.stream = stream;
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnableBufferedStream();
        properties.BufferSize = BufferBytes;
        properties.EnablePageChecksumVerification();
        using var arrow = ArrowReaderProperties.GetDefault();
        arrow.BatchSize = BatchRows;
        arrow.UseThreads = false;
        arrow.PreBuffer = false;

        // In nanoseconds, Spark's timestamps overflow outside the years 1677 to 2262.
        arrow.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Microsecond;
        reader = new FileReader(stream, properties, arrow, leaveOpen: true);
        using ParquetFileReader file = reader.ParquetReader;
        rows = file.FileMetaData.NumRows;
        columns = ParquetColumn.AllOf(reader, file.FileMetaData.Schema);
        Columns = Array.ConvertAll(columns, column => column.Name);
    }

    public override IReadOnlyList<string> Columns { get; }

    public override string Place => $"row {row + 1}";

    public override double? Progress => (double)(row + 1) / Math.Max(rows, 1);

    public override ReadOnlySpan<char> this[int column] => columns[column].Text(row).AsSpan().Trim();

    public static Table Open(Stream source)
    {
        Stream stream = source.CanSeek ? source : Spool(source);
        try
        {
            return new ParquetTable(stream);
        }
        catch (ParquetException error)
        {
            stream.Dispose();
            throw new InputException($"The Parquet file cannot be read. Export it again. ({ParquetColumn.CauseOf(error)})");
        }
        catch (Exception error) when (error is DllNotFoundException or TypeInitializationException)
        {
            stream.Dispose();
            throw new InputException("Parquet is read on 64-bit Windows, macOS and Linux with glibc, and this system is none of them. "
                + "Export the file as CSV or JSON Lines.");
        }
    }

    public override ReadOnlySpan<byte> Nested(int column) => columns[column].Nested(row);

    public override double ReadPlainNumber(int column) => columns[column].Number(row);

    public override void Preview(Action visit)
    {
        for (row = 0; row < Math.Min(rows, PreviewRows); row++)
        {
            visit();
        }

        row = -1;
    }

    public override bool MoveNext()
    {
        row++;
        return row < rows;
    }

    public override void Dispose()
    {
        Array.ForEach(columns, column => column.Dispose());
        reader.Dispose();
        stream.Dispose();
    }

    private static FileStream Spool(Stream source)
    {
        var file = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        try
        {
            source.CopyTo(file);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
