using System.Numerics.Tensors;

namespace StreamCal.Core;

/// <summary>Prior knowledge of a window's labels, as the paper's rows Bw ≤ b: the mean of some quantity lies in a range.</summary>
public sealed class WeightConstraint
{
    /// <summary>A general constraint.</summary>
    /// <param name="name">What warnings and errors call it.</param>
    /// <param name="quantity">The quantity for an event, were its true class the one at the given index. Must be finite.</param>
    /// <param name="atLeast">The least that its mean can be, or null.</param>
    /// <param name="atMost">The most that its mean can be, or null.</param>
    public WeightConstraint(string name, Func<WindowEvent, int, double> quantity, double? atLeast, double? atMost)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(quantity);
        Name = name;
        Quantity = quantity;
        AtLeast = atLeast;
        AtMost = atMost;
    }

    internal string Name { get; }

    internal Func<WindowEvent, int, double> Quantity { get; }

    internal double? AtLeast { get; }

    internal double? AtMost { get; }

    /// <summary>Bounds the share of events whose true class is <paramref name="className"/>.</summary>
    /// <exception cref="CalibrationException">The reservoir has no such class.</exception>
    public static WeightConstraint ClassShare(Reservoir reservoir, string className, double? atLeast, double? atMost)
    {
        ArgumentNullException.ThrowIfNull(reservoir);
        int index = reservoir.Classes.ToList().IndexOf(className);
        return index >= 0
            ? new($"the share of '{className}'", (_, label) => label == index ? 1 : 0, atLeast, atMost)
            : throw new CalibrationException(
                $"A class share is given for '{className}', which is no class. Use one of {Wording.List(reservoir.Classes)}.");
    }

    /// <summary>Bounds the share of events whose most likely label is wrong.</summary>
    public static WeightConstraint ErrorRate(double? atLeast, double? atMost) =>
        new("the error rate", (item, label) => label == TensorPrimitives.IndexOfMax(item.Probabilities.Span) ? 0 : 1, atLeast, atMost);
}
