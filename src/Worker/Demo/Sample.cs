using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Labels;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Ingest;
using StreamCal.Worker.Assets;

namespace StreamCal.Worker.Demo;

/// <summary>The Landsat sample that is built into the program.</summary>
internal sealed class Sample
{
    public const string Name = "landsat";

    public Sample()
    {
        using InputFile reservoir = Open("reservoir.csv");
        using InputFile labelled = Open("events.csv");
        using InputFile unlabelled = Open("events.csv");
        Model = Model.Read(Name, reservoir, new ModelSettings { LabelWait = TimeSpan.FromHours(1) });
        var rows = new EventRows(new EventFile(labelled, new(), Refuse), Model.Schema, needsLabels: true);
        var messages = new EventMessages(new EventFile(unlabelled, new(), Refuse), Name, withLabels: false);
        Events = [.. rows.Read(Refuse).Select(item => item.Event)];
        Messages = [.. messages.Read(Arrival.MaxBytes, Refuse)];
    }

    /// <summary>What happens in each third of the stream.</summary>
    public static IReadOnlyList<string> Phases { get; } = ["steady", "class mix shifts", "sensor offset"];

    public Model Model { get; }

    /// <summary>The events with their labels, for the scoring.</summary>
    public WindowEvent[] Events { get; }

    /// <summary>The same events as the worker gets them, without labels.</summary>
    public byte[][] Messages { get; }

    public int PhaseLength => Events.Length / Phases.Count;

    /// <summary>The message that gives an event's label later.</summary>
    public byte[] LabelOf(WindowEvent item) =>
        new LateLabel(item.Id!, Model.Reservoir.Classes[item.Label!.Value], null, null).ToMessage(Name);

    private static InputFile Open(string name) => new(name, Resources.Open(name));

    private static void Refuse(string problem) => throw new InputException(problem);
}
