using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Models.Loading;
using StreamCal.Models.Solving;

namespace StreamCal.Evaluation.Playback;

/// <summary>The updates that a file of events gives: one for the whole file, or a series from a window that rolls over it.</summary>
internal sealed class FileUpdates
{
    private readonly Model model;
    private readonly LabelFeed? labels;
    private readonly WindowSolver solver;
    private readonly FileWindow window;
    private readonly int? size;
    private ThresholdUpdate? inForce;

    public FileUpdates(Model model, LabelFeed? labels)
    {
        this.model = model;
        this.labels = labels;

        // A label judges the threshold that its event had, so with labels the window always rolls, as the service's does.
        size = labels is null ? model.Settings.Window : model.Window;
        solver = new WindowSolver(model) { IsBatch = !Rolls };
        window = new FileWindow(size ?? model.MaxWindow, model.Settings.MaxAge);
        inForce = labels is null ? null : solver.Start(TimeProvider.System);
    }

    public bool Rolls => size is not null;

    public long Repeats => window.Repeats;

    private bool IsDue => window.Counted >= size && (window.Counted - size) % model.Settings.EveryFor(size.Value) == 0;

    public IEnumerable<ThresholdUpdate> Of(IEnumerable<FileRow> rows)
    {
        foreach (FileRow row in rows)
        {
            if (!window.Add(row))
            {
                continue;
            }

            CheckLimit();
            labels?.Follow(row.Item!.Value, row.Arrival, inForce);
            if (IsDue)
            {
                yield return Solve();
            }
        }

        long? usedBefore = labels?.Used;
        labels?.Finish();
        bool hasFilled = window.Counted >= size;
        if (!hasFilled || labels?.Used > usedBefore)
        {
            yield return Solve();
        }
    }

    private void CheckLimit()
    {
        if (!Rolls && window.Counted > model.MaxWindow)
        {
            string cure = model.Method == Method.Adaptive ? "Set --window." : "Set --window, or use --method adaptive.";
            throw new InputException(
                $"--events: The file has more than {model.MaxWindow:N0} events, "
                + $"the limit of one window for the {model.MethodName} method. {cure}");
        }
    }

    private ThresholdUpdate Solve()
    {
        long sequence = Math.Max(window.Counted, (inForce?.Sequence ?? 0) + 1);
        var evidence = new StreamEvidence(window.Discards, labels?.Snapshot(), Failure: null);
        inForce = solver.Solve(window.Snapshot(), evidence, sequence, TimeProvider.System, CancellationToken.None);
        return inForce;
    }
}
