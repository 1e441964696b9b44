using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>The rows of a file, one at a time. All that gives cells a meaning is common to every format.</summary>
internal abstract class Table : IDisposable
{
    public const int PreviewRows = 100;

    /// <summary>The columns so far. Where <see cref="IsSparse"/>, a later row can add to their end.</summary>
    public abstract IReadOnlyList<string> Columns { get; }

    /// <summary>Where the present row is, such as "line 12".</summary>
    public abstract string Place { get; }

    /// <summary>Why the present row cannot be read, or null if it can.</summary>
    public string? Fault { get; protected set; }

    public virtual DecimalMark Mark => DecimalMark.Point;

    /// <summary>Whether each row names its own columns, and may leave some out.</summary>
    public virtual bool IsSparse => false;

    /// <summary>Whether the format has lists and objects of its own.</summary>
    public virtual bool CanNest => true;

    /// <summary>The share read so far, where the place in the file does not tell it. Any thread may ask.</summary>
    public virtual double? Progress => null;

    /// <summary>A cell of the present row as text, valid until the next is asked for.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    /// <summary>Whether the present row names this column, even if only to say that it is null.</summary>
    public virtual bool Has(int column) => true;

    /// <summary>The JSON of a cell that is a list or an object in its own format. Empty for any other cell.</summary>
    public virtual ReadOnlySpan<byte> Nested(int column) => default;

    /// <summary>The JSON of a cell that is a list or an object, or the text of one. Empty for any other cell.</summary>
    public ReadOnlySpan<byte> Packed(int column) =>
        Nested(column) is { IsEmpty: false } json ? json : PackedText.ToJsonList(this[column]);

    /// <summary>The numbers of several cells at once, with NaN for any that needs a closer look.</summary>
    public virtual void ReadPlainNumbers(ReadOnlySpan<int> columns, Span<double> numbers)
    {
        for (int at = 0; at < columns.Length; at++)
        {
            numbers[at] = ReadPlainNumber(columns[at]);
        }
    }

    /// <summary>A cell's number, or NaN if it needs a closer look.</summary>
    public virtual double ReadPlainNumber(int column) => double.NaN;

    /// <summary>Stands on each sound row among the first few in turn, and then goes back. Only before the first move.</summary>
    public abstract void Preview(Action visit);

    /// <summary>Moves to the next row that is not empty.</summary>
    public abstract bool MoveNext();

    public abstract void Dispose();
}
