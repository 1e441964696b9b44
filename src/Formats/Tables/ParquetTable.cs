using System.Collections;
using System.Globalization;
using Parquet;
using Parquet.Serialization;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>Holds one row group at a time. The index is at the file's end, so a pipe is first copied to a temporary file.</summary>
internal sealed class ParquetTable : Table
{
    private readonly Stream stream;
    private readonly ColumnSettings settings;
    private readonly OrderedDictionary<string, object?> cells = [];
    private readonly IEnumerator<IDictionary<string, object>> rows;
    private string[] fields = [];
    private long row;

    public ParquetTable(Stream source, ColumnSettings settings)
    {
        this.settings = settings;
        stream = source.CanSeek ? source : Spool(source);
        rows = Rows().GetEnumerator();
        if (!rows.MoveNext())
        {
            throw new InputException("The file has no rows. Export it again.");
        }

        // A row leaves out its nulls, so the file's own list of fields gives the columns and their order.
        foreach (string field in fields)
        {
            foreach ((string name, _) in Flatten(field, rows.Current.TryGetValue(field, out object? value) ? value : null))
            {
                cells[name] = null;
            }
        }

        Columns = [.. cells.Keys];
    }

    public override IReadOnlyList<string> Columns { get; }

    public override string Place => $"row {row}";

    public override ReadOnlySpan<char> this[int column] => cells.GetAt(column).Value switch
    {
        DateTime time => DateTime.SpecifyKind(time, DateTimeKind.Utc).ToString("O"),
        DateOnly date => date.ToString("O"),
        byte[] bytes => System.Text.Encoding.UTF8.GetString(bytes),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture).AsSpan().Trim(),
    };

    public override bool MoveNext()
    {
        if (row++ > 0 && !rows.MoveNext())
        {
            return false;
        }

        Fault = null;
        for (int column = 0; column < cells.Count; column++)
        {
            cells.SetAt(column, null);
        }

        foreach ((string name, object? value) in Flatten("", rows.Current))
        {
            if (cells.ContainsKey(name))
            {
                cells[name] = value;
            }
            else if (value is not null)
            {
                Fault = $"{Quoting.Quote(name)} is not in the first row. Give the lists of a column one length.";
            }
        }

        return true;
    }

    public override void Dispose()
    {
        rows.Dispose();
        stream.Dispose();
    }

    private static FileStream Spool(Stream source)
    {
        var file = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        source.CopyTo(file);
        return file;
    }

    private static T Await<T>(Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            // The library reports a damaged file with whatever exception it first runs into.
            throw new InputException(
                $"The Parquet file cannot be read. Export it again, with plain columns. ({Quoting.Plain(error.Message)})");
        }
    }

    private IEnumerable<IDictionary<string, object>> Rows()
    {
        (int groups, fields) = Await(async () =>
        {
            await using ParquetReader reader = await ParquetReader.CreateAsync(stream, leaveStreamOpen: true);
            return (reader.RowGroupCount, reader.Schema.Fields.Select(field => field.Name).ToArray());
        });
        for (int group = 0; group < groups; group++)
        {
            foreach (Dictionary<string, object> each in Await(() => ParquetSerializer.DeserializeUntypedAsync(stream, null, group)).Data)
            {
                yield return each;
            }
        }
    }

    private IEnumerable<(string Name, object? Value)> Flatten(string name, object? value) => value switch
    {
        IDictionary<string, object> parts => parts.SelectMany(part => Flatten(settings.NameInside(name, part.Key), part.Value)),
        IList items and not byte[] => items.Cast<object?>().SelectMany((item, at) => Flatten($"{name}[{at}]", item)),
        _ => [(name, value)],
    };
}
