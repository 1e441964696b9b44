using StreamCal.Evaluation.Playback;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

/// <summary>What is asked of the labels in a file of events.</summary>
internal enum LabelColumn
{
    Unread,
    MayHaveGaps,
    Required,
}

/// <summary>Reads files of events and of labels against a model, and tells the user of whatever is left out.</summary>
internal sealed class ModelFiles(Model model, Terminal terminal)
{
    private const int MaxBatchRows = 1_024;
    private const int MaxBatchValues = 64 << 10;

    // How far a row's time may be ahead of its neighbours' where there is no max-age to go by.
    private static readonly TimeSpan UsualDisorder = TimeSpan.FromHours(1);

    /// <param name="path">The file.</param>
    /// <param name="labels">Whether its labels are read.</param>
    /// <param name="readsAhead">Whether the caller solves as it goes, so that parsing can overlap with that.</param>
    /// <param name="needsClock">Whether each row needs its arrival even without <c>max-age</c>.</param>
    public IEnumerable<FileRow> ReadEvents(string path, LabelColumn labels, bool readsAhead, bool needsClock = false)
    {
        using InputFile input = InputFile.Open(path);
        using IDisposable bar = terminal.ShowProgress("Working through the events", () => input.Progress);

        // A pipe may wait for its writer, and its rows must not wait in a half-filled batch meanwhile.
        bool isPipe = input.Progress is null;
        IEnumerable<FileRow> rows = Rows(input, labels);
        if (readsAhead && !isPipe)
        {
            int values = model.Schema.FeatureNames.Length + model.Schema.Classes.Count;
            rows = ReadAhead.Of(rows, Math.Clamp(MaxBatchValues / values, 1, MaxBatchRows));
        }

        TimeSpan? maxAge = model.Settings.MaxAge;
        var clock = new FileClock(maxAge ?? UsualDisorder);
        foreach (FileRow row in needsClock || maxAge is not null ? clock.Stamp(rows) : rows)
        {
            yield return row;
        }

        if (maxAge is not null && clock.Doubted > 0)
        {
            terminal.Warn($"{input.Name}: Events whose time is over 'max-age' ahead of the rows around them: {clock.Doubted}. "
                + "They count as no newer than those rows. Check the clock that wrote them, and that the file is in order of time.");
        }
    }

    public List<LateLabel> ReadLabels(string path)
    {
        using InputFile input = InputFile.Open(path);
        using var rejections = new RejectedRows(terminal);
        var file = new LabelFile(input, model.Settings.Columns, terminal.Warn);
        List<LateLabel> labels = [];
        foreach (LateLabel label in file.Read(rejections.Report))
        {
            try
            {
                labels.Add(label with { Label = ClassNamed(label.Label), Set = label.Set?.Select(ClassNamed).ToArray() });
            }
            catch (InputException error)
            {
                rejections.Report(error.At($"{input.Name}, {file.Place}").Message);
            }
        }

        return labels.Count > 0
            ? labels
            : throw new InputException("No label names a class of the reservoir. Spell them as it does.").At(input.Name);
    }

    private string ClassNamed(string name) => model.Schema.Classes.Names[model.Schema.ClassOf(name)];

    private IEnumerable<FileRow> Rows(InputFile input, LabelColumn labels)
    {
        var file = new EventFile(input, model.Settings.Columns, terminal.Warn);
        var events = new EventRows(file, model.Schema, labels != LabelColumn.Unread)
        {
            AllowsMissingLabels = labels == LabelColumn.MayHaveGaps,
        };
        using var rejections = new RejectedRows(terminal);
        long missing = 0;
        long passedOn = 0;
        foreach (DecodedEvent item in events.Read(rejections.Report))
        {
            for (; passedOn < rejections.Count; passedOn++)
            {
                yield return new FileRow(null);
            }

            if (model.Settings.MaxAge is not null && item.Event.Time is null)
            {
                throw file.Refusal($"{file.Table.Place}: The event has no time, which 'max-age' needs. Fill in the column 'time'.");
            }

            missing += item.Missing;
            yield return new FileRow(item);
        }

        for (; passedOn < rejections.Count; passedOn++)
        {
            yield return new FileRow(null);
        }

        if (missing > 0)
        {
            file.Warn($"Missing feature values, for which the reservoir's means stand in: {missing}.");
        }
    }
}
