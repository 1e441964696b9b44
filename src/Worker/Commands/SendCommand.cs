using System.CommandLine;
using StreamCal.Contracts;
using StreamCal.Formats.Events;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Streaming.Ingest;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

internal sealed class SendCommand : Command
{
    // The embedded broker keeps 5 MiB of a partition, so a file at full speed could outrun its reader.
    private const double UsualBytesPerSecond = 4 << 20;

    private readonly Option<string> model = new("--model") { Description = "The model's name", HelpName = "name", Required = true };
    private readonly Option<string> events = FileFlags.NewEventsFlag();
    private readonly Option<string> topic = KafkaFlags.NewTopicFlag("--predictions-topic", Topics.Predictions, "The input topic");
    private readonly Option<string> rate = new("--rate")
    {
        Description = "Events a second (default: as many as make 4 MiB)",
        HelpName = "count",
    };
    private readonly Option<bool> labels = new("--with-labels") { Description = "Send the labels too, for the supervised method" };
    private readonly KafkaFlags kafka;
    private readonly SettingFlags columns;
    private readonly Terminal terminal;

    public SendCommand(Terminal terminal)
        : base("send", "Put a file of events on the input topic")
    {
        this.terminal = terminal;
        kafka = new KafkaFlags(this, brokersRequired: true);
        Array.ForEach<Option>([model, events, topic, rate, labels], Add);
        columns = new SettingFlags(this, setting => setting.Name is "label-column" or "probability-prefix" or "ignore");
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int? perSecond = parsed.Read<int?>(rate, text => SettingValues.Count(text), null);
        string name = parsed.GetRequiredValue(model), to = parsed.GetRequiredValue(topic);
        using InputFile input = InputFile.Open(parsed.GetRequiredValue(events));
        var file = new EventFile(input, columns.Read(parsed, new()).Columns, terminal.Warn);
        using var sender = new Sender(kafka.Read(parsed), to, name);
        using (terminal.ShowProgress("Sending", () => input.Progress))
        using (var rejections = new RejectedRows(terminal))
        {
            await sender.SendAsync(
                new EventMessages(file, name, parsed.GetValue(labels)).Read(Arrival.MostBytes, rejections.Report),
                message => perSecond is { } count ? 1.0 / count : message.Length / UsualBytesPerSecond,
                cancellation);
        }

        terminal.Markup($"Sent {sender.Delivered} events for {Terminal.Escape(name)} to {to}.");
        terminal.Markup("A worker's dashboard shows any that it rejects, and why.");
    }
}
