using System.CommandLine;
using StreamCal.Contracts;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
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
    private readonly Option<string> events = FileFlags.NewEventsFlag(required: false);
    private readonly Option<string> labels = FileFlags.NewLabelsFlag();
    private readonly Option<string> topic = KafkaFlags.NewTopicFlag("--predictions-topic", Topics.Predictions, "The input topic");
    private readonly Option<string> rate = new("--rate")
    {
        Description = "Messages a second (default: as many as make 4 MiB)",
        HelpName = "count",
    };
    private readonly Option<bool> withLabels = new("--with-labels") { Description = "Send each event's label, for the supervised method" };
    private readonly KafkaFlags kafka;
    private readonly SettingFlags columns;
    private readonly Terminal terminal;

    public SendCommand(Terminal terminal)
        : base("send", "Put a file of events or of late labels on the input topic")
    {
        this.terminal = terminal;
        kafka = new KafkaFlags(this, brokersRequired: true);
        Array.ForEach<Option>([model, events, labels, topic, rate, withLabels], Add);
        columns = new SettingFlags(this, setting => setting.Scope == SettingScope.Columns && setting.Name != "text-column");
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        FileFlags.CheckStandardInput(parsed);
        if (parsed.GetValue(events) is null && parsed.GetValue(labels) is null)
        {
            throw new InputException("There is nothing to send. Give --events, --labels or both.");
        }

        // Both files are opened first, so that a fault in the second is found before anything is sent.
        string name = parsed.GetRequiredValue(model);
        ColumnSettings settings = columns.Read(parsed, new()).Columns;
        using InputFile? eventInput = parsed.GetValue(events) is { } eventPath ? InputFile.Open(eventPath) : null;
        using InputFile? labelInput = parsed.GetValue(labels) is { } labelPath ? InputFile.Open(labelPath) : null;
        EventFile? eventFile = eventInput is null ? null : new EventFile(eventInput, settings, terminal.Warn);
        LabelFile? labelFile = labelInput is null ? null : new LabelFile(labelInput, settings, terminal.Warn);
        if (eventFile is not null)
        {
            var messages = new EventMessages(eventFile, name, parsed.GetValue(withLabels));
            await SendAsync(parsed, "events", eventInput!, reject => messages.Read(Arrival.MaxBytes, reject), cancellation);
        }

        if (labelFile is not null)
        {
            IEnumerable<byte[]> Messages(Action<string> reject) => labelFile.Read(reject).Select(label => label.ToMessage(name));
            await SendAsync(parsed, "labels", labelInput!, Messages, cancellation);
            terminal.WriteText("The model uses them only if it has 'label-wait'.");
        }

        terminal.WriteText("A worker's dashboard shows any that it rejects, and why.");
    }

    private async Task SendAsync(
        ParseResult parsed, string kind, InputFile input, Func<Action<string>, IEnumerable<byte[]>> read, CancellationToken cancellation)
    {
        int? perSecond = parsed.Read<int?>(rate, text => SettingValues.Count(text), null);
        string name = parsed.GetRequiredValue(model);
        string destination = parsed.GetRequiredValue(topic);
        using var sender = new Sender(kafka.Read(parsed), destination, name);
        using (terminal.ShowProgress($"Sending {kind}", () => input.Progress))
        using (var rejections = new RejectedRows(terminal))
        {
            await sender.SendAsync(read(rejections.Report), SecondsFor, cancellation);
        }

        terminal.WriteText($"Sent {sender.Delivered} {kind} for {name} to {destination}.");

        double SecondsFor(byte[] message) => perSecond is { } count ? 1.0 / count : message.Length / UsualBytesPerSecond;
    }
}
