using System.Buffers;
using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;
using ParquetSharp.Schema;
using StreamCal.Core;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables.Parquet;

/// <summary>One top-level column of a Parquet file, of which one batch of rows is held at a time.</summary>
internal sealed class ParquetColumn(FileReader reader, string name, int[] leaves, bool isUuid) : IDisposable
{
    private IArrowArrayStream? batches;
    private RecordBatch? batch;
    private long batchStart;
    private ArrayBufferWriter<byte>? json;
    private long jsonRow = -1;

    public string Name => name;

    /// <summary>The library numbers the leaves of the schema, and a list, map or struct has one or more of those.</summary>
    public static ParquetColumn[] AllOf(FileReader reader, SchemaDescriptor schema)
    {
        List<ParquetColumn> columns = [];
        int firstLeaf = 0;
        using GroupNode root = schema.GroupNode;
        foreach (Node field in root.Fields)
        {
            bool isUuid = IsUuid(field);
            string name = field.Name;
            int leaves = CountLeavesAndDispose(field);
            columns.Add(new ParquetColumn(reader, name, [.. Enumerable.Range(firstLeaf, leaves)], isUuid));
            firstLeaf += leaves;
        }

        return [.. columns];
    }

    public static string CauseOf(Exception error) =>
        Wording.Plain(error.Message.Replace("N7parquet16ParquetExceptionE", "", StringComparison.Ordinal).Split('\n')[0].Trim());

    public string Text(long row)
    {
        IArrowArray array = Seek(row, out int index);
        if (ArrowValues.IsNested(array))
        {
            return System.Text.Encoding.UTF8.GetString(Nested(row));
        }

        if (isUuid && array is FixedSizeBinaryArray bytes && array.IsValid(index))
        {
            return BinaryText.OfUuid(bytes.GetBytes(index));
        }

        return ArrowValues.Text(array, index) ?? throw Unreadable($"It is damaged, or of the type {array.Data.DataType.Name}");
    }

    public double Number(long row) => ArrowValues.Number(Seek(row, out int index), index);

    public ReadOnlySpan<byte> Nested(long row)
    {
        IArrowArray array = Seek(row, out int index);
        if (!ArrowValues.IsNested(array) || array.IsNull(index))
        {
            return default;
        }

        json ??= new ArrayBufferWriter<byte>();
        if (jsonRow != row)
        {
            jsonRow = -1;
            json.ResetWrittenCount();
            using var writer = new Utf8JsonWriter(json, LenientJson.WriterOptions);
            ArrowValues.Write(writer, array, index);
            jsonRow = row;
        }

        return json.WrittenSpan;
    }

    public void Dispose()
    {
        batch?.Dispose();
        batches?.Dispose();
        batch = null;
        batches = null;
        batchStart = 0;
    }

    private static bool IsUuid(Node field)
    {
        try
        {
            using LogicalType type = field.LogicalType;
            return type.Type == LogicalTypeEnum.Uuid;
        }
        catch (ArgumentOutOfRangeException)
        {
            // The wrapper throws for a logical type that is newer than itself. Arrow reads the type under it.
            return false;
        }
    }

    private static int CountLeavesAndDispose(Node node)
    {
        using (node)
        {
            return node is GroupNode group ? group.Fields.Sum(CountLeavesAndDispose) : 1;
        }
    }

    private IArrowArray Seek(long row, out int index)
    {
        if (row < batchStart)
        {
            Dispose();
        }

        while (batch is null || row >= batchStart + batch.Length)
        {
            ReadBatch();
        }

        index = (int)(row - batchStart);
        return batch.Column(0);
    }

    private void ReadBatch()
    {
        batchStart += batch?.Length ?? 0;
        batch?.Dispose();
        try
        {
            batches ??= reader.GetRecordBatchReader(columns: leaves);
            batch = batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            // Arrow reports a failure in native code as a plain Exception.
            throw Unreadable(CauseOf(error));
        }

        if (batch is not { ColumnCount: 1 })
        {
            throw Unreadable("It has fewer rows than the file");
        }
    }

    private UnreadableFileException Unreadable(string cause) =>
        new($"The column {Wording.Quote(name)} cannot be read. Export the file again, or list the column in 'ignore'. ({cause})");
}
