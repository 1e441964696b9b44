using System.CommandLine;
using System.Text;
using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Models.Loading;
using StreamCal.Models.Solving;
using StreamCal.Models.Windows;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

internal sealed class CalibrateCommand : Command
{
    private readonly Option<bool> json = new("--json") { Description = "Print one update a line, as the service would publish it" };
    private readonly FileFlags files;
    private readonly Terminal terminal;

    public CalibrateCommand(Terminal terminal)
        : base("calibrate", "Find thresholds for a file of unlabelled events")
    {
        this.terminal = terminal;
        files = new FileFlags(this, terminal, _ => true);
        Add(json);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Model model = files.ReadModel(parsed, files.ReadSettings(parsed));
        IEnumerable<ThresholdUpdate> updates = Updates(model, files.ReadEvents(parsed, model, model.NeedsLabels));
        if (!parsed.GetValue(json))
        {
            new UpdateTable(terminal).Show(updates);
            return;
        }

        foreach (ThresholdUpdate update in updates)
        {
            terminal.WriteLine(Encoding.UTF8.GetString(update.ToJson()));
        }
    }

    private IEnumerable<ThresholdUpdate> Updates(Model model, IEnumerable<DecodedEvent> events)
    {
        var solver = new WindowSolver(model);
        int? size = model.Settings.Window;
        var window = new RollingWindow(size ?? model.MaxWindow, model.Settings.MaxAge);
        long counted = 0, repeats = 0;
        foreach (DecodedEvent item in events)
        {
            if (window.Add(item, DateTimeOffset.MaxValue) is not Outcome.Accepted and var outcome)
            {
                repeats += outcome == Outcome.Repeated ? 1 : 0;
            }
            else if (++counted > model.MaxWindow && size is null)
            {
                throw new InputException(
                    $"--events: The file has more than {model.MaxWindow:N0} events, "
                        + $"the limit of one window for the {model.MethodName} method. "
                    + (model.Method == Method.Adaptive ? "Set --window." : "Set --window, or use --method adaptive."));
            }
            else if (counted >= size && (counted - size) % model.Settings.EveryFor(size.Value) == 0)
            {
                yield return solver.Solve(window.Snapshot(), counted, TimeProvider.System, CancellationToken.None);
            }
        }

        if (repeats > 0)
        {
            terminal.Warn($"Events that repeat an id in their window, and count once: {repeats}. If ids are not unique, use --ignore id.");
        }

        if (!(counted >= size))
        {
            yield return solver.Solve(window.Snapshot(), counted, TimeProvider.System, CancellationToken.None);
        }
    }
}
