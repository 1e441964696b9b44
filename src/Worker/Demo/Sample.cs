using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Ingest;

namespace StreamCal.Worker.Demo;

/// <summary>The Landsat sample that is built into the program.</summary>
internal sealed class Sample
{
    public const string Name = "landsat";

    public Sample()
    {
        using InputFile reservoir = Open("reservoir.csv"), labelled = Open("events.csv"), unlabelled = Open("events.csv");
        Model = Model.Read(Name, reservoir, new());
        Events = [.. new EventRows(new EventFile(labelled, new(), Refuse), Model.Schema, needsLabels: true).Read(Refuse)
            .Select(item => item.Event)];
        Messages = [.. new EventMessages(new EventFile(unlabelled, new(), Refuse), Name, withLabels: false)
            .Read(Arrival.MostBytes, Refuse)];
    }

    /// <summary>What happens in each third of the stream.</summary>
    public static IReadOnlyList<string> Phases { get; } = ["steady", "class mix shifts", "sensor offset"];

    public Model Model { get; }

    /// <summary>The events with their labels, which only the scoring sees.</summary>
    public WindowEvent[] Events { get; }

    /// <summary>The same events as the worker gets them.</summary>
    public byte[][] Messages { get; }

    private static InputFile Open(string name) => new(name, Resources.Open(name));

    private static void Refuse(string problem) => throw new InputException(problem);
}
