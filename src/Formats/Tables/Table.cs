using StreamCal.Formats.Values;

namespace StreamCal.Formats.Tables;

/// <summary>The rows of a file, one at a time, as text. All that gives cells a meaning is common to every format.</summary>
internal abstract class Table : IDisposable
{
    /// <summary>A list in a column becomes the columns name[0], name[1] and so on.</summary>
    public abstract IReadOnlyList<string> Columns { get; }

    /// <summary>Where the present row is, such as "line 12".</summary>
    public abstract string Place { get; }

    /// <summary>Why the present row cannot be read, or null if it can.</summary>
    public string? Fault { get; protected set; }

    public virtual DecimalMark Mark => DecimalMark.Point;

    /// <summary>A cell of the present row, valid until the next is asked for.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    /// <summary>The numbers of several cells at once, with NaN for any that needs a closer look.</summary>
    public virtual void ReadPlainNumbers(ReadOnlySpan<int> columns, Span<double> numbers) => numbers.Fill(double.NaN);

    /// <summary>Moves to the next row that is not empty.</summary>
    public abstract bool MoveNext();

    public abstract void Dispose();
}
