using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Geometry;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;
using StreamCal.Core.Weighting.Adaptive;

namespace StreamCal.Core.Calibrating;

/// <summary>The events of one solve, and what its steps share. Each part is worked out when it is first needed.</summary>
internal sealed class Window
{
    private const int EventsAtOnce = 256;

    public Window(Reservoir reservoir, IReadOnlyList<WindowEvent> events, Score score, Crew crew)
    {
        Reservoir = reservoir;
        Events = events;
        Crew = crew;
        Probabilities = new LabelMatrix(events.Count, reservoir.Classes.Count);
        Scores = Probabilities.EmptyLike();
        crew.For((Size + EventsAtOnce - 1) / EventsAtOnce, batch =>
        {
            Span<double> row = stackalloc double[Classes];
            for (int item = batch * EventsAtOnce; item < Math.Min(Size, (batch + 1) * EventsAtOnce); item++)
            {
                Probabilities.SetRow(item, events[item].Probabilities.Span);
                score.Compute(events[item].Probabilities.Span, events[item].Draw, row);
                Scores.SetRow(item, row);
            }
        });
    }

    public Reservoir Reservoir { get; }

    public IReadOnlyList<WindowEvent> Events { get; }

    public Crew Crew { get; }

    public int Size => Events.Count;

    public int Classes => Probabilities.Classes;

    public LabelMatrix Probabilities { get; }

    public LabelMatrix Scores { get; }

    /// <summary>The loss of each event under each label.</summary>
    public LabelMatrix Losses => field ??= Loss.Of(Probabilities);

    /// <summary>The standardised features.</summary>
    public Points Points => field ??=
        new(Size, Reservoir.FeatureNames.Count, (item, point) => Reservoir.Standardiser.Apply(Events[item].Features.Span, point));

    public NeighbourIndex NeighbourIndex => Reservoir.Derived(() => new NeighbourIndex(Reservoir, Crew));

    public Neighbourhoods Neighbourhoods => field ??= NeighbourIndex.Of(Events, Crew);

    /// <summary>Null if the reservoir has no probabilities to fit them on.</summary>
    public Posteriors? Posteriors => field ??= Reservoir.HasProbabilities ? new Posteriors(this) : null;

    /// <summary>All weight on each event's most likely label.</summary>
    public LabelMatrix MostLikely() =>
        LabelMatrix.OneHot(Size, Classes, item => TensorPrimitives.IndexOfMax(Events[item].Probabilities.Span));
}
