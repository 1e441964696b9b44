using StreamCal.Core;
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
        this.file = file;
        this.warn = warn;
        Settings = settings;
        Table = file.ReadTable(settings);
        Roles = file.Guard(() => new ColumnRoles(Table, settings));
        if (!settings.HoldsLabelsOnly)
        {
            WarnIfAbsent("id-column", settings.Id, Roles.Id);
            WarnIfAbsent("time-column", settings.Time, Roles.Time);
        }
    }

    public Table Table { get; }

    public ColumnRoles Roles { get; }

    public ColumnSettings Settings { get; }

    public InputException Refusal(string message) => new InputException(message).At(file.Name);

    /// <inheritdoc cref="InputFile.Guard"/>
    public T Guard<T>(Func<T> read) => file.Guard(read);

    public void Warn(string message) => warn($"{file.Name}: {message}");

    /// <summary>Warns of the present row, if it is the first with this kind of trouble.</summary>
    public void WarnOnce(string kind, Func<string> message)
    {
        if (warned.Add(kind))
        {
            Warn($"{Table.Place}: {message()}");
        }
    }

    /// <summary>Takes the one set of columns that is named for the classes, unless the file's probabilities are known already.</summary>
    public void RequireProbabilities(Func<IEnumerable<Column[]>> findSets)
    {
        if (Roles.HasProbabilities)
        {
            return;
        }

        Roles.TakeAsProbabilities(findSets().ToArray() switch
        {
            [var only] => only,
            [var first, var second, ..] => throw Refusal($"Both {Wording.Quote(Table.Columns[first[0].Index])} and "
                + $"{Wording.Quote(Table.Columns[second[0].Index])} could be probabilities. Set 'probability-prefix', or 'ignore'."),
            _ => throw Refusal(Roles.WhyNoProbabilities()),
        });
    }

    /// <summary>Converts each row, given its id and time.</summary>
    public IEnumerable<T> Read<T>(Func<EventTags, T> convert, Action<string> reject)
    {
        Func<bool> moveNext = Table.MoveNext;
        long position = 0;
        long converted = 0;
        for (; file.Guard(moveNext); position++)
        {
            T row;
            try
            {
                Roles.SortNewColumns();
                if (Table.Fault is null && IsLateLabel())
                {
                    WarnOnce("label", () => "This is a late label and no event. Such rows are passed over.");
                    continue;
                }

                row = Table.Fault is { } fault ? throw new InputException(fault) : convert(new EventTags(position, ReadId(), ReadTime()));
            }
            catch (Exception error) when (error is InputException || LenientJson.IsSyntaxError(error))
            {
                reject((error as InputException ?? LenientJson.Refusal(error)).At($"{file.Name}, {Table.Place}").Message);
                continue;
            }
            catch (UnreadableFileException error)
            {
                throw Refusal(error.Message);
            }

            converted++;
            yield return row;
        }

        if (file.Warning is { } warning)
        {
            Warn(warning);
        }

        if (converted == 0)
        {
            string noun = Settings.HoldsLabelsOnly ? "label" : "event";
            throw Refusal(
                position == 0 ? $"The file has a header and no rows. Add {noun}s." : $"None of the {position} rows is a usable {noun}.");
        }
    }

    /// <summary>The present row's label, or null if it has none. "NA" and "None" are left to be classes.</summary>
    public string? ReadLabel(int column) => Table[column] is "" or "NaN" or "nan" or "null" or "<NA>" ? null : Table[column].ToString();

    private void WarnIfAbsent(string setting, string? name, int? column)
    {
        if (column is null && name is not (null or ColumnSettings.NoColumn))
        {
            Warn($"'{setting}' names {Wording.Quote(name)}, which is no column here. If there is to be none, set it to 'none'.");
        }
    }

    /// <summary>A dump of the input topic has its labels among its events.</summary>
    private bool IsLateLabel() => !Settings.HoldsLabelsOnly && Roles is { PackedProbabilities: { } packed, Label: { } label, Id: { } id }
        && !Table.Has(packed) && Table.Has(label) && Table.Has(id)
        && Roles.Features.All(column => !Table.Has(column.Index) || column.Name is "model" or FieldMap.Version or "set");

    private string? ReadId()
    {
        if (Roles.Id is not { } column)
        {
            return null;
        }

        ReadOnlySpan<char> cell = Table.Nested(column) is { IsEmpty: false } json ? JsonText.Of(json, "id") : Table[column];
        return Numbers.IsMissing(cell) ? null : cell.ToString();
    }

    private DateTimeOffset? ReadTime()
    {
        if (Roles.Time is not { } column)
        {
            return null;
        }

        ReadOnlySpan<char> cell = Table.Nested(column) is { IsEmpty: false } json ? JsonText.Of(json, "time") : Table[column];

        // Rejecting these rows would keep only the days after the 12th, and so tilt the window.
        if (Times.CouldSwap(cell))
        {
            WarnOnce("swap", () => $"{Times.SwapWarning(Table[Roles.Time.Value])} Until then, such events are used without their time.");
            return null;
        }

        try
        {
            DateTimeOffset? time = Times.Parse(cell, Table.Mark);
            if (time is { } given && Times.IsImplausible(given))
            {
                WarnOnce("epoch", () => $"The time {Wording.Quote(Table[Roles.Time.Value])} is read as one in 1970. {TimeCure()} "
                    + "If it is a spreadsheet's date, export it as text.");
            }

            return time;
        }
        catch (InputException error)
        {
            throw new InputException($"{error.Message} {TimeCure()}").At($"column {Wording.Quote(Table.Columns[column])}");
        }
    }

    private string TimeCure() => Times.FeatureCure(Table.Columns[Roles.Time!.Value]);
}
