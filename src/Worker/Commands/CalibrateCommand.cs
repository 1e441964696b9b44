using System.CommandLine;
using System.Text;
using StreamCal.Contracts;
using StreamCal.Evaluation.Playback;
using StreamCal.Models.Loading;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

internal sealed class CalibrateCommand : Command
{
    private readonly Option<string> labels = FileFlags.NewLabelsFlag();
    private readonly Option<bool> json = new("--json") { Description = "Print one update a line, as the service would publish it" };
    private readonly FileFlags files;
    private readonly Terminal terminal;

    public CalibrateCommand(Terminal terminal)
        : base("calibrate", "Find thresholds for a file of unlabelled events")
    {
        this.terminal = terminal;
        files = new FileFlags(this, terminal, _ => true);
        Add(labels);
        Add(json);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        FileFlags.CheckStandardInput(parsed);
        _ = WarmUp.StartAsync();
        Model model = files.ReadModel(parsed, files.ReadSettings(parsed));
        var reader = new ModelFiles(model, terminal);
        LabelFeed? feed = parsed.GetValue(labels) is { } path ? new LabelFeed(model, reader.ReadLabels(path)) : null;
        var updates = new FileUpdates(model, feed);
        IEnumerable<FileRow> rows = reader.ReadEvents(
            files.EventsPath(parsed),
            model.NeedsLabels ? LabelColumn.Required : LabelColumn.Unread,
            readsAhead: updates.Rolls,
            needsClock: feed is not null);
        if (parsed.GetValue(json))
        {
            WriteJson(updates.Of(rows));
        }
        else
        {
            new UpdateTable(terminal, hasLabels: feed is not null).Show(updates.Of(rows));
        }

        if (updates.Repeats > 0)
        {
            terminal.Warn(
                $"Events that repeat an id in their window, and count once: {updates.Repeats}. If ids are not unique, use --ignore id.");
        }

        if (feed is not null)
        {
            WarnOfUnusedLabels(feed);
        }
    }

    private void WriteJson(IEnumerable<ThresholdUpdate> updates)
    {
        foreach (ThresholdUpdate update in updates)
        {
            terminal.WriteLine(Encoding.UTF8.GetString(update.ToJson()));
        }
    }

    private void WarnOfUnusedLabels(LabelFeed feed)
    {
        if (feed.Unmatched > 0)
        {
            string cause = feed.RememberedShare < 1
                ? $"The memory for events was full, so it kept a fair sample of 1 in {1 / feed.RememberedShare}."
                : "Check that both files have the same ids, and that 'label-wait', if set, is long enough.";
            terminal.Warn($"Labels that found no event: {feed.Unmatched}. {cause}");
        }

        if (feed.Repeated > 0)
        {
            terminal.Warn($"Labels that repeat an id, and count once: {feed.Repeated}.");
        }
    }
}
