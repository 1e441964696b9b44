using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;

namespace StreamCal.Formats.Events;

/// <summary>The rows of an events file. A fault of the file stops the reading; a bad row is reported and passed over.</summary>
internal sealed class EventFile
{
    private readonly InputFile file;
    private readonly Action<string> warn;
    private readonly HashSet<string> warned = [];

    public EventFile(InputFile file, ColumnSettings settings, Action<string> warn)
    {
        (this.file, this.warn, Settings) = (file, warn, settings);
        Table = file.ReadTable(settings);
        Roles = file.Guard(() => new ColumnRoles(Table.Columns, settings));
        if (Roles.Probabilities.Length == 0 && !settings.HoldsLabelsOnly)
        {
            throw Refusal(
                $"No column starts with {Quoting.Quote(settings.ProbabilityPrefix)}; the columns are {Quoting.List(Table.Columns)}. "
                + "Add one column of probabilities for each class, or set 'probability-prefix'.");
        }
    }

    public Table Table { get; }

    public ColumnRoles Roles { get; }

    public ColumnSettings Settings { get; }

    public InputException Refusal(string message) => new InputException(message).At(file.Name);

    public void Warn(string message) => warn($"{file.Name}: {message}");

    /// <summary>Warns of the present row, if it is the first with this kind of trouble.</summary>
    public void WarnOnce(string kind, string message)
    {
        if (warned.Add(kind))
        {
            Warn($"{Table.Place}: {message}");
        }
    }

    /// <summary>Converts each row, given its id and time.</summary>
    public IEnumerable<T> Read<T>(Func<EventTags, T> convert, Action<string> reject)
    {
        Func<bool> moveNext = Table.MoveNext;
        long position = 0, rejected = 0;
        for (; file.Guard(moveNext); position++)
        {
            T row;
            try
            {
                row = Table.Fault is { } fault ? throw new InputException(fault) : convert(new EventTags(position, ReadId(), ReadTime()));
            }
            catch (InputException error)
            {
                rejected++;
                reject(error.At($"{file.Name}, {Table.Place}").Message);
                continue;
            }

            yield return row;
        }

        if (position == rejected)
        {
            throw Refusal(
                position == 0 ? "The file has a header and no rows. Add events." : $"None of the {position} rows is a usable event.");
        }
    }

    /// <summary>The present row's label, or null if it has none. "NA" and "None" are left to be classes.</summary>
    public string? ReadLabel(int column) => Table[column] is "" or "NaN" or "nan" or "null" or "<NA>" ? null : Table[column].ToString();

    private string? ReadId() => Roles.Id is { } column && !Numbers.IsMissing(Table[column]) ? Table[column].ToString() : null;

    private DateTimeOffset? ReadTime()
    {
        if (Roles.Time is not { } column)
        {
            return null;
        }

        // Rejecting these rows would keep only the days after the 12th, and so tilt the window.
        if (Times.CouldSwap(Table[column]))
        {
            WarnOnce("swap", $"{Times.SwapWarning(Table[column])} Until then, such events are used without their time.");
            return null;
        }

        try
        {
            DateTimeOffset? time = Times.Parse(Table[column], Table.Mark);
            if (time?.Year == DateTimeOffset.UnixEpoch.Year)
            {
                WarnOnce("epoch",
                    $"The time {Quoting.Quote(Table[column])} is read as one in 1970. If it is a spreadsheet's date, export it as text.");
            }

            return time;
        }
        catch (InputException error)
        {
            throw error.At("column 'time'");
        }
    }
}
