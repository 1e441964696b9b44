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
        Score = score;
        Probabilities = new LabelMatrix(events.Count, reservoir.Classes.Count);
        Scores = Probabilities.EmptyLike();
        Ranges = new ScoreRanges(Probabilities.EmptyLike(), Probabilities.EmptyLike());
        loop.For((Size + BatchSize - 1) / BatchSize, batch => ScoreEvents(batch * BatchSize, Math.Min(Size, (batch + 1) * BatchSize)));
    }

    public Reservoir Reservoir { get; }

    public IReadOnlyList<WindowEvent> Events { get; }

    public ParallelLoop Loop { get; }

    public Score Score { get; }

    /// <summary>Whether the events are the newest of a stream, oldest first.</summary>
    public bool IsRolling { get; init; }

    /// <summary>Whether later events are newer ones. In a batch they need not be: it may be sorted by class, or by customer.</summary>
    public bool IsInOrder => IsRolling || HasRisingTimes;

    public int Size => Events.Count;

    public int Classes => Probabilities.Classes;

    public LabelMatrix Probabilities { get; }

    /// <summary>Each label's score at its event's own draw.</summary>
    public LabelMatrix Scores { get; }

    public ScoreRanges Ranges { get; }

    /// <summary>The loss of each event under each label.</summary>
    public LabelMatrix Losses => field ??= Loss.Of(Probabilities);

    /// <summary>The standardised features.</summary>
    public Points Points => field ??=
        new(Size, Reservoir.FeatureNames.Count, (item, point) => Reservoir.Standardiser.Apply(Events[item].Features.Span, point));

    public NeighbourIndex NeighbourIndex => Reservoir.Derived(() => new NeighbourIndex(Reservoir, Loop));

    public Neighbourhood[] EventNeighbourhoods => field ??= NeighbourIndex.Of(Events, Loop);

    public Neighbourhoods Neighbourhoods => field ??= new(EventNeighbourhoods);

    private bool HasRisingTimes =>
        Events[0].Time < Events[^1].Time && Enumerable.Range(1, Size - 1).All(item => Events[item - 1].Time <= Events[item].Time);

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

    private void ScoreEvents(int first, int end)
    {
        Span<double> drawn = stackalloc double[Classes], atEnd = stackalloc double[Classes];
        for (int item = first; item < end; item++)
        {
            // Two points give the line. The end that lies further from the draw keeps rounding small.
            ReadOnlySpan<double> probabilities = Events[item].Probabilities.Span;
            double draw = Events[item].Draw, farEnd = draw < 0.5 ? 1 : 0, inverseRun = 1 / (farEnd - draw);
            Score.Compute(probabilities, draw, drawn);
            Score.Compute(probabilities, farEnd, atEnd);
            for (int label = 0; label < drawn.Length; label++)
            {
                double width = (atEnd[label] - drawn[label]) * inverseRun;
                Probabilities[item, label] = probabilities[label];
                Scores[item, label] = drawn[label];
                Ranges.Low[item, label] = atEnd[label] - (farEnd * width);
                Ranges.High[item, label] = atEnd[label] + ((1 - farEnd) * width);
            }
        }
    }
}
