using StreamCal.Core;
using StreamCal.Models.Windows;

namespace StreamCal.Evaluation;

/// <summary>An event with its label, if it has one, and a copy without, which is all that a label-free method is given.</summary>
internal sealed class LabelledEvent(WindowEntry entry)
{
    public WindowEntry Labelled { get; } = entry;

    public WindowEntry Hidden { get; } = entry with { Item = entry.Item with { Event = WithoutLabel(entry.Item.Event) } };

    public bool HasLabel => Labelled.Item.Event.Label is not null;

    private static WindowEvent WithoutLabel(WindowEvent item) =>
        new(item.Features, item.Probabilities, item.Draw) { Id = item.Id, Time = item.Time };
}
