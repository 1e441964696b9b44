using StreamCal.Benchmarks.Measuring;
using StreamCal.Contracts;
using StreamCal.Core;

namespace StreamCal.Benchmarks.Data;

/// <summary>A reservoir, and a steady stream of events to go with it.</summary>
internal sealed class Case
{
    private readonly ReservoirRow[] stream;

    public Case(string name, ReservoirRow[] rows, ReservoirRow[] stream)
    {
        (int classes, int features) = (rows[0].Probabilities.Length, rows[0].Features.Length);
        Name = $"{name}, {classes} classes, {features} features";
        Reservoir = new Reservoir(Names(features), Names(classes), rows);
        this.stream = stream;

        static string[] Names(int count) => [.. Enumerable.Range(0, count).Select(at => $"{at}")];
    }

    public string Name { get; }

    public Reservoir Reservoir { get; }

    public int Length => stream.Length;

    /// <summary>The real sample, and shapes that stress the search, the solver and the distances in turn.</summary>
    public static IEnumerable<Case> Usual(int events) =>
        [Landsat.Read(), Synthetic.Make(7, 16, events), Synthetic.Make(26, 16, events), Synthetic.Make(10, 256, events)];

    /// <summary>New events, of which no solve has learnt anything.</summary>
    public WindowEvent[] Events(int first, int count) =>
    [
        .. Enumerable.Range(first, count)
            .Select(at => new WindowEvent(stream[at].Features, stream[at].Probabilities, Draw.FromPosition(at))),
    ];

    /// <summary>Times a solve with nothing kept from an earlier one, but for what depends on the reservoir alone.</summary>
    public double ColdSolve(CalibrationSettings settings, int first, int count)
    {
        var calibrator = new Calibrator(Reservoir, settings);
        WindowEvent[] window = Events(first, count);
        return Timing.Milliseconds(() => calibrator.Calibrate(window));
    }
}
