using System.Numerics.Tensors;
using StreamCal.Contracts;
using StreamCal.Core.Geometry;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Windows;

/// <summary>The events of one solve, and what its steps share. Each part is worked out when it is first needed.</summary>
internal sealed class Window
{
    private const int BatchSize = 256;

    private readonly Dictionary<Type, object> derived = [];

    public Window(Reservoir reservoir, IReadOnlyList<WindowEvent> events, Score score, ParallelLoop loop)
    {
        Reservoir = reservoir;
        Events = events;
        Loop = loop;
        Probabilities = new LabelMatrix(events.Count, reservoir.Classes.Count);
        Scores = Probabilities.EmptyLike();
        loop.For((Size + BatchSize - 1) / BatchSize, batch =>
        {
            Span<double> row = stackalloc double[Classes];
            for (int item = batch * BatchSize; item < Math.Min(Size, (batch + 1) * BatchSize); item++)
            {
                Probabilities.SetRow(item, events[item].Probabilities.Span);
                score.Compute(events[item].Probabilities.Span, events[item].Draw, row);
                Scores.SetRow(item, row);
            }
        });
    }

    public Reservoir Reservoir { get; }

    public IReadOnlyList<WindowEvent> Events { get; }

    public ParallelLoop Loop { get; }

    public int Size => Events.Count;

    public int Classes => Probabilities.Classes;

    public LabelMatrix Probabilities { get; }

    public LabelMatrix Scores { get; }

    /// <summary>The loss of each event under each label.</summary>
    public LabelMatrix Losses => field ??= Loss.Of(Probabilities);

    /// <summary>The standardised features.</summary>
    public Points Points => field ??=
        new(Size, Reservoir.FeatureNames.Count, (item, point) => Reservoir.Standardiser.Apply(Events[item].Features.Span, point));

    public NeighbourIndex NeighbourIndex => Reservoir.Derived(() => new NeighbourIndex(Reservoir, Loop));

    public Neighbourhoods Neighbourhoods => field ??= NeighbourIndex.Of(Events, Loop);

    /// <summary>Something that later steps work out from this window and share, built when it is first needed.</summary>
    public T Derived<T>(Func<T> build)
        where T : class
    {
        if (!derived.TryGetValue(typeof(T), out object? known))
        {
            known = build();
            derived[typeof(T)] = known;
        }

        return (T)known;
    }

    /// <summary>All weight on each event's most likely label.</summary>
    public LabelMatrix MostLikely() =>
        LabelMatrix.OneHot(Size, Classes, item => TensorPrimitives.IndexOfMax(Events[item].Probabilities.Span));
}
