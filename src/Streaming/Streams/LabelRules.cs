using StreamCal.Formats;
using StreamCal.Formats.Labels;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Catalogues;

namespace StreamCal.Streaming.Streams;

/// <summary>Which versions of a model can use a late label.</summary>
internal static class LabelRules
{
    /// <summary>Whoever labels an event seldom knows which version answered, so a label without one is for any.</summary>
    /// <exception cref="InputException">None can.</exception>
    public static Model[] Candidates(ModelVersions model, LateLabel label, string? version)
    {
        Model[] named = version is null ? [.. model.All] : [model.Pick(version)];
        Model[] waiting = Array.FindAll(named, each => each.Settings.LabelWait is not null);
        if (waiting.Length == 0)
        {
            throw new InputException($"The model '{model.Name}' takes no labels. Set 'label-wait' to how late they can come, such as 7d. "
                + "A running worker loads the change in a few seconds.");
        }

        string[] classes = [label.Label, .. label.Set ?? []];
        Model[] fitting = Array.FindAll(waiting, each => UnknownClass(each, classes) is null);
        return fitting.Length > 0 ? fitting : throw UnknownClass(waiting[0], classes)!;
    }

    private static InputException? UnknownClass(Model model, string[] classes)
    {
        try
        {
            Array.ForEach(classes, name => model.Schema.ClassOf(name));
            return null;
        }
        catch (InputException error)
        {
            return error;
        }
    }
}
